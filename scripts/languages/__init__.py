"""Random generators in many languages, for compare_languages.py."""
