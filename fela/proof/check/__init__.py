"""The theorems as tests of given fields, and the audit. They share no assembly with the formulations."""
