libquery_la_SOURCES += \
	cli/show/decode/capability.c \
	cli/show/decode/decode.h \
	cli/show/decode/item.c \
	cli/show/decode/item.h \
	cli/show/decode/links.c \
	cli/show/decode/outline.c \
	cli/show/decode/segments.c \
	cli/show/decode/segments.h \
	cli/show/decode/tlvs.c
