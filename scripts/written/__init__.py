"""The cases and the toolchains of check_code.py."""
