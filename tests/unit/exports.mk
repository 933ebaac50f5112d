# The tests of cli/bgp_ls and cli/export.
