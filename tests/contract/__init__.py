"""What this package relies on and Qrisp does not document, tested on Qrisp alone.

``docs/qrisp_contract.rst`` gives the reason for each test, and says what to do when it fails.
"""
