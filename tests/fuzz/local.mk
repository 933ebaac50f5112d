FUZZ_SECONDS = 600
.PHONY: fuzz
fuzz:
	FUZZ_BUILD=$(abs_builddir)/build-fuzz $(srcdir)/tests/fuzz/run $(FUZZ_SECONDS)
