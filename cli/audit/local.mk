# audit: what is broken.
