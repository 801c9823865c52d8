"""The identities of the paper, in corrected form: the entries, and their typesetting as written."""
