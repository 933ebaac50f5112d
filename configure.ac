AC_INIT([aslad], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
dnl As a flag, because most sources do not include config.h.
AC_SYS_LARGEFILE
AC_CHECK_DECL([_FILE_OFFSET_BITS], [CPPFLAGS="$CPPFLAGS -D_FILE_OFFSET_BITS=64"])
AM_PROG_AR
LT_INIT([disable-static])
PKG_INSTALLDIR

PKG_CHECK_MODULES([NETTLE], [nettle >= 3.6])
PKG_CHECK_MODULES([NL], [libnl-3.0 >= 3.4])
PKG_CHECK_MODULES([NL_ROUTE], [libnl-route-3.0 >= 3.4])
PKG_CHECK_MODULES([LIBCONFIG], [libconfig >= 1.5])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.13])
PKG_CHECK_MODULES([PCAP], [libpcap >= 1.10])
PKG_CHECK_MODULES([ZLIB], [zlib >= 1.2])
PKG_CHECK_MODULES([CMOCKA], [cmocka >= 1.1], [],
                  [AC_MSG_NOTICE([only "make check" needs cmocka])])
AM_CONDITIONAL([HAVE_CMOCKA], [test -n "$CMOCKA_LIBS"])
AC_CHECK_LIB([ev], [ev_run], [AC_SUBST([EV_LIBS], [-lev])], [AC_MSG_ERROR([libev is missing])])
AC_CHECK_DECL([ev_io_modify], [], [AC_MSG_ERROR([libev 4.32 or later is needed])],
              [#include <ev.h>])
AC_CHECK_DECL([IFLA_ALT_IFNAME], [], [AC_MSG_ERROR([the headers of Linux 5.5 or later are needed])],
              [#include <linux/if_link.h>])

AC_ARG_WITH([systemd], [AS_HELP_STRING([--without-systemd], [install no units or sysusers file])])
AC_ARG_WITH([systemdsystemunitdir],
            [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
                            [where the units go, or "no" @<:@PREFIX/lib/systemd/system@:>@])],
            [], [with_systemdsystemunitdir=yes])
AS_IF([test "x$with_systemd" = xno], [with_systemdsystemunitdir=no])
AS_IF([test "x$with_systemdsystemunitdir" = xyes],
      [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])
AM_CONDITIONAL([INSTALL_UNITS], [test "x$with_systemdsystemunitdir" != xno])

WARNING_CFLAGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wvla -Wundef \
-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wpointer-arith"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "x$enable_sanitizers" = xyes],
      [SAFETY_CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"],
      [SAFETY_CFLAGS="-fstack-protector-strong -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2"])
AC_SUBST([SAFETY_CFLAGS])

AC_CONFIG_FILES([Makefile lib/api/libasla.pc])
AC_OUTPUT
