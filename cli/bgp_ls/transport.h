/* The TCP connection to the peer. Nothing here blocks. */
#ifndef CLI_BGP_LS_TRANSPORT_H
#define CLI_BGP_LS_TRANSPORT_H

#include "cli/bgp_ls/settings.h"
#include "lib/wire/ids.h"

/* Starts to connect; the socket is writable once that has ended. On -1, see `*step` and errno. */
int transport_open(const struct bgp_settings *settings, const char **step);
/* 0 and our own address, or why connecting failed, as an errno. */
int transport_result(int fd, struct prefix *local_address);
/* One to go with our link-local address: of the same interface, else of any; else length 0. */
struct prefix transport_global_address(const struct bgp_settings *settings);
/* `last` is sent if it can go at once. If not, the peer gets a reset, which does not queue. */
void transport_close(int fd, struct reader last);

#endif
