"""The version. It stands here, as a clone that is not installed has no metadata to read."""

VERSION = "0.1.0"
