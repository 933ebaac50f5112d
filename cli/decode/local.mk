libquery_la_SOURCES += \
	cli/decode/capability.c \
	cli/decode/decode.h \
	cli/decode/item.c \
	cli/decode/item.h \
	cli/decode/json.h \
	cli/decode/links.c \
	cli/decode/locators.c \
	cli/decode/locators.h \
	cli/decode/outline.c \
	cli/decode/segments.c \
	cli/decode/segments.h \
	cli/decode/tlvs.c \
	cli/decode/values.c \
	cli/decode/values.h
