#include "engine.h"

SNAV_OUTLINE bool snav_fail(snav *engine, int status) {
    if (!engine->fault)
        engine->fault = status;
    snav_forget_recent_pages(engine);
    return false;
}

SNAV_OUTLINE bool snav_corrupt(snav *engine) {
    return snav_fail(engine, SNAV_CORRUPT_IMAGE);
}
