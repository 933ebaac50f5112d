/*
 * The control socket. It is private to aslad and aslactl: scripts use `aslactl --json`.
 *
 * A client sends one line, {"version": 1, "request": NAME}, and reads records until RECORD_END.
 * A record is a type octet, a 32-bit big-endian length, and that many octets.
 *
 *   status    one JSON record
 *   reload    one JSON record: {"reloaded": bool, "messages": [line]}
 *   restart   the same, with "restarted"; if that is true, the daemon then leaves
 *   config    one JSON record: the settings, as common/config/print.h gives them
 *   snapshot  the status, then every LSP as of that moment
 *   watch     a snapshot, then without end each new LSP and each event (a JSON record)
 *   clear-adjacency      {"cleared": count}; the request may name an "interface"
 *   clear-counters       {"cleared": true}
 *   debug-on, debug-off  {"debug": bool}
 *
 * A refusal is the JSON record {"error": text}. Queries run in the client, on the snapshot, so
 * the daemon never computes for a client. docs/architecture.md lists the status keys.
 */
#ifndef COMMON_CONTROL_PROTOCOL_H
#define COMMON_CONTROL_PROTOCOL_H

#define CONTROL_DEFAULT_SOCKET "/run/aslad/aslad.sock"

enum {
    CONTROL_VERSION = 1,
    CONTROL_MAX_REQUEST = 1024,
    CONTROL_MAX_RECORD = 256 << 20,
    RECORD_HEADER_LENGTH = 5,
};

enum record_type {
    RECORD_JSON = 'J',
    RECORD_LSP = 'L', /* a PDU with its present lifetime; a clear-text password is blanked */
    RECORD_END = 'E',
};

#endif
