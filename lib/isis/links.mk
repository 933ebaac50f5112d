# What runs on one link.
libcore_la_SOURCES += \
	lib/isis/interface_settings.c \
	lib/isis/interface_settings.h
