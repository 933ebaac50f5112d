ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -DSYSCONFDIR='"$(sysconfdir)"' \
	$(NETTLE_CFLAGS) $(NL_CFLAGS) $(LIBCONFIG_CFLAGS) $(JANSSON_CFLAGS) $(PCAP_CFLAGS) \
	$(ZLIB_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARNING_CFLAGS) $(SAFETY_CFLAGS)
AM_LDFLAGS = -Wl,-z,relro,-z,now -Wl,--as-needed

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
dist_man_MANS =
TESTS =
CLEANFILES = results/programs.xml results/uml.xml results/qemu.xml results/browser.xml

include lib/local.mk
include common/config/local.mk
include common/control/local.mk
include common/report/local.mk
include daemon/local.mk
include cli/local.mk
include cli/lab/local.mk
include etc/local.mk
include systemd/local.mk
include docs/local.mk
include tests/local.mk

# Through a variable, so that automake keeps its own rule for the target.
if !HAVE_CMOCKA
needs_cmocka = check-am
$(needs_cmocka): cmocka-is-missing
cmocka-is-missing:
	@echo "make check needs cmocka: install it and run configure again" >&2; exit 1
endif

# The tests of the built programs. Most wait for routers, so they can outnumber the cores.
PYTEST = ASLAD_BUILD=$(abs_builddir) PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m pytest
PYTEST_FLAGS = --numprocesses=10
.PHONY: bench check-browser check-devices check-guests check-programs check-qemu check-service check-uml
check-programs: all
	$(PYTEST) $(PYTEST_FLAGS) --junitxml=results/programs.xml $(srcdir)/tests/interop \
		$(srcdir)/tests/cli
check-browser: all
	$(PYTEST) --junitxml=results/browser.xml $(srcdir)/tests/browser
check-guests: check-uml check-qemu
check-devices: check-uml
check-uml check-qemu: all
	GUEST_OUTPUT=results ASLAD_BUILD=. $(srcdir)/tests/guest/run $(@:check-%=%) \
		/usr/bin/python3 -m pytest --verbose --color=no --junitxml=results/$(@:check-%=%).xml \
		$(srcdir)/tests/guest/$(@:check-%=%)
check-service: all
	$(PYTEST) --verbose $(srcdir)/tests/service

.PHONY: image check-image
CLEANFILES += aslad-image.tar
image: all
	$(AM_V_at)$(srcdir)/etc/image/build $(abs_builddir)
check-image: image
	$(PYTEST) --verbose $(srcdir)/tests/image

# BENCH names the parts to run, as tests/bench/run.py lists them. All of them if it is empty.
bench: all
	ASLAD_BUILD=$(abs_builddir) /usr/bin/python3 -B $(srcdir)/tests/bench/run.py $(BENCH)

# The tarball holds whatever git tracks, so nothing needs listing in EXTRA_DIST. Outside a
# checkout, an empty repository tells the sources from what .gitignore calls built.
dist-hook:
	$(AM_V_at)if test -e $(srcdir)/.git; then \
		git -C $(srcdir) ls-files -z; \
	else \
		git init --quiet $(distdir) && \
		git -C $(srcdir) --git-dir="$$(realpath $(distdir))/.git" --work-tree=. \
			ls-files -z --others --exclude-standard && \
		rm -rf $(distdir)/.git; \
	fi >dist-files
	$(AM_V_at)tar -C $(srcdir) --null --files-from=- -cf - <dist-files | \
		tar -C $(distdir) --skip-old-files -xf -
	$(AM_V_at)rm dist-files
