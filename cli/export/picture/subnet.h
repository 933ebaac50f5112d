/* A LAN's subnet. Its pseudonode does not say, so it is worked out from what its routers do. */
#ifndef CLI_EXPORT_PICTURE_SUBNET_H
#define CLI_EXPORT_PICTURE_SUBNET_H

#include "cli/export/picture/scene.h"

/* False where the LSPs leave it open. */
bool lan_subnet(struct scene *scene, uint32_t lan, enum family family, struct prefix *subnet);

#endif
