/* Random calls of the atlas, with the checks that hold whatever the image's bytes are. */
#ifndef BROWSE_H
#define BROWSE_H

#include "rig.h"

/* Makes one use of it near a spot. Takes any route that the engine has, and leaves it as it was. */
void browse(snav *engine, snav_position spot);

#endif
