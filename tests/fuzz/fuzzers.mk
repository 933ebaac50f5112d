# Builds the fuzzers with clang, for `run`. It does without configure, so that it works whether or
# not the source folder has been configured. SOURCE names that folder.
vpath %.c $(SOURCE)
CC = clang
packages = nettle libconfig jansson libpcap zlib cmocka
sanitize = -fsanitize=address,undefined -fno-sanitize-recover=all
CPPFLAGS := -D_GNU_SOURCE -I. -I$(SOURCE) -DSYSCONFDIR='"/etc"' $(shell pkg-config --cflags $(packages))
CFLAGS = -std=c11 -O1 -gline-tables-only -MMD -MP $(sanitize)
LDLIBS := $(shell pkg-config --libs $(packages)) -lm

# Every folder of the libraries. Of the labs only what reads their files: the rest needs netlink.
found := $(shell cd $(SOURCE) && find lib common cli/*/ -name '*.c' ! -name assets.c && \
	ls tests/support/network*.c)
lab_readers := $(filter cli/lab/base/% cli/lab/file/% cli/lab/frr/%,$(found))
objects := $(patsubst %.c,%.o,$(filter-out cli/lab/%,$(found)) $(lab_readers)) assets.o

# Patterns are matched octet by octet, and tracing each comparison would take half the time.
cli/input/printout/%.o: untraced = -fno-sanitize-coverage=trace-cmp

# The test network is no prey: its branches should not guide the search.
%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) $(if $(filter tests/support/%,$@),,-fsanitize=fuzzer-no-link) \
		$(untraced) -c -o $@ $<

assets.c: $(addprefix $(SOURCE)/cli/export/html/,embed.sh page.css map.js)
	sh $< >$@

cli/export/html/page.o: config.h
config.h:
	echo '#define PACKAGE_VERSION "fuzzed"' >$@

product.a: $(objects)
	rm -f $@
	$(AR) qc $@ $^

fuzz_%: tests/fuzz/fuzz_%.o product.a
	$(CC) $(sanitize) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

make_seeds: tests/fuzz/make_seeds.o product.a
	$(CC) $(sanitize) -fsanitize=fuzzer-no-link -o $@ $^ $(LDLIBS)

.PRECIOUS: %.o
-include $(objects:.o=.d) $(wildcard tests/fuzz/*.d)
