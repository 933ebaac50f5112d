/* Hellos, of both kinds (ISO 10589 9.5 to 9.7, RFC 5303, 6213, 8706 and 9681). */
#ifndef LIB_WIRE_HELLO_H
#define LIB_WIRE_HELLO_H

#include "lib/wire/pdu.h"

/* As RFC 5303 3.1 codes them. */
enum adjacency_state {
    ADJACENCY_UP,
    ADJACENCY_INITIALIZING,
    ADJACENCY_DOWN,
};

struct three_way {
    bool present;
    bool has_circuit;
    bool has_neighbor;
    bool has_neighbor_circuit;
    enum adjacency_state state;
    uint32_t circuit;
    system_id neighbor;
    uint32_t neighbor_circuit;
};

/* RFC 8706 3.2. */
enum restart_flag {
    RESTART_REQUEST = 0x01,
    RESTART_ACKNOWLEDGED = 0x02,
    RESTART_SUPPRESS = 0x04,
    RESTART_PLANNED = 0x08,
    RESTART_PLAN_ACKNOWLEDGED = 0x10,
};

struct restart_signal {
    bool present;
    uint8_t flags;
    uint16_t remaining; /* seconds */
    system_id neighbor; /* that is acknowledged; 0 if none is named */
};

/* RFC 9681 4. Zero: not advertised. */
struct flooding_parameters {
    uint32_t burst;
    uint32_t interval; /* microseconds */
    uint16_t lsps_per_psnp;
    uint16_t psnp_interval; /* milliseconds */
    uint16_t window;
};

struct hello {
    enum pdu_kind kind;
    enum levels level; /* of a LAN hello */
    enum levels circuit_levels;
    system_id source;
    uint16_t holding_time;
    uint8_t priority;
    node_id lan;
    uint8_t local_circuit;

    /* Only hello_read fills in the rest. */
    struct reader tlvs;
    size_t length;
    bool padded;
    bool authenticated;
    struct three_way three_way;
    struct restart_signal restart;
};

enum drop hello_read(const struct pdu *pdu, struct hello *hello);
bool hello_lists_mac(const struct hello *hello, uint64_t mac);
size_t hello_count_macs(const struct hello *hello);
bool hello_lists_protocol(const struct hello *hello, uint8_t nlpid);
bool hello_lists_topology(const struct hello *hello, uint16_t topology);
bool hello_lists_bfd(const struct hello *hello, uint16_t topology, uint8_t nlpid);

void hello_write_header(struct writer *out, const struct hello *hello);
void three_way_write(struct writer *out, const struct three_way *three_way);
void restart_signal_write(struct writer *out, const struct restart_signal *signal);
/* Fills the writer, but for at most one octet. */
void hello_pad(struct writer *out);

/* Changes those parameters that the TLVs of a hello or a PSNP give. */
void flooding_parameters_update(struct reader tlvs, struct flooding_parameters *parameters);
void flooding_parameters_write(struct writer *out, const struct flooding_parameters *parameters);

#endif
