"""From the arguments of a public function to a checked call."""
