if INSTALL_UNITS
sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = systemd/aslad.conf
systemdsystemunit_DATA = systemd/configured/aslad.service systemd/configured/aslad@.service \
	systemd/configured/aslad-bgp-ls.service systemd/configured/aslad-metrics.service
dist_systemdsystemunit_DATA = systemd/aslad-metrics.timer
CLEANFILES += $(systemdsystemunit_DATA)
endif

# The sources are working units with Debian's paths; the installed ones get this build's.
configure_unit = $(MKDIR_P) $(@D) && sed -e 's|=/usr/sbin/|=$(sbindir)/|' \
	-e 's|=/usr/bin/|=$(bindir)/|' -e 's|\([ =]\)/etc/aslad/|\1$(sysconfdir)/aslad/|' \
	$(srcdir)/systemd/$(@F) >$@
systemd/configured/aslad.service: systemd/aslad.service Makefile
	$(AM_V_GEN)$(configure_unit)
systemd/configured/aslad@.service: systemd/aslad@.service Makefile
	$(AM_V_GEN)$(configure_unit)
systemd/configured/aslad-bgp-ls.service: systemd/aslad-bgp-ls.service Makefile
	$(AM_V_GEN)$(configure_unit)
systemd/configured/aslad-metrics.service: systemd/aslad-metrics.service Makefile
	$(AM_V_GEN)$(configure_unit)
