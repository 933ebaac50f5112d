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

# The page's style and script, each as an array of its lines.
nodist_libquery_la_SOURCES = cli/export/html/assets.c
CLEANFILES += cli/export/html/assets.c
cli/export/html/assets.c: $(srcdir)/cli/export/html/page.css $(srcdir)/cli/export/html/map.js
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { echo '#include "cli/export/html/page.h"'; \
	for name in page.css map.js; do \
		echo "const char *const `echo $$name | tr . _`[] = {"; \
		sed 's/[\\"?]/\\&/g; s/.*/"&",/' $(srcdir)/cli/export/html/$$name; echo 'NULL};'; \
	done; } >$@
