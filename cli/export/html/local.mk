libquery_la_SOURCES += \
	cli/export/html/drawing.c \
	cli/export/html/drawing.h \
	cli/export/html/map.c \
	cli/export/html/map.h \
	cli/export/html/markup.c \
	cli/export/html/markup.h \
	cli/export/html/page.c \
	cli/export/html/page.h \
	cli/export/html/placement.c \
	cli/export/html/placement.h

nodist_libquery_la_SOURCES = cli/export/html/assets.c
CLEANFILES += cli/export/html/assets.c
cli/export/html/assets.c: $(srcdir)/cli/export/html/embed.sh $(srcdir)/cli/export/html/page.css \
		$(srcdir)/cli/export/html/map.js
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SHELL) $(srcdir)/cli/export/html/embed.sh >$@
