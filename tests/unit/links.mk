# The tests of what runs on one link.
