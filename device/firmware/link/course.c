/* Following a course that the host holds, and sends block by block as the core asks. */
#include <string.h>

#include "commands.h"
#include "protocol.h"

/* Enough for the stretch round a fix, so that most fixes need no block from the host. */
#define KEPT_BLOCKS 3

/* It lies at the end of the engine's block, so it takes no RAM until it is used. */
struct hosted_course {
    snav_course course;
    uint32_t done_dm; /* of the ride that this one resumes */
    uint32_t missing; /* the offset that the core last lacked, */
    uint32_t asked;   /* and the one that a reply last asked for */
    uint32_t offsets[KEPT_BLOCKS];
    uint8_t blocks[KEPT_BLOCKS][SNAV_COURSE_BLOCK_BYTES];
    uint8_t oldest;
    uint8_t is_open;
};

static int read_kept(void *context, uint32_t offset, void *buffer, uint32_t size) {
    hosted_course *hosted = context;
    for (unsigned i = 0; i < KEPT_BLOCKS; i++) {
        if (hosted->offsets[i] == offset) {
            memcpy(buffer, hosted->blocks[i], size);
            return 0;
        }
    }
    hosted->missing = offset;
    return 1;
}

int handle_course(application *app) {
    const uint32_t budget = take(app, 4);
    const uint32_t done_dm = app->unread_bytes >= 4 ? take(app, 4) : 0;
    app->following.is_on = 0;
    app->following.course = NULL;
    note_query(app, 1);
    if (ram_before_blocks(app) <= sizeof(hosted_course))
        return SNAV_OUT_OF_MEMORY;
    const uint32_t room = (ram_before_blocks(app) - sizeof(hosted_course)) & ~7u;
    const int status = open_engine(app, budget && budget < room ? budget : room);
    if (status != SNAV_OK)
        return status;
    heed_blocks(app);
    hosted_course *hosted = (hosted_course *)(void *)(app->ram + room / sizeof *app->ram);
    memset(hosted, 0, sizeof *hosted);
    memset(hosted->offsets, 0xFF, sizeof hosted->offsets);
    hosted->done_dm = done_dm;
    app->following.course = hosted;
    give(app, app->engine_bytes, 4);
    return SNAV_OK;
}

int handle_block(application *app) {
    hosted_course *hosted = app->following.course;
    if (!app->engine || !hosted)
        return SNAV_BAD_CALL;
    memcpy(hosted->blocks[hosted->oldest], app->unread, SNAV_COURSE_BLOCK_BYTES);
    for (unsigned i = 0; i < KEPT_BLOCKS; i++)
        if (hosted->offsets[i] == hosted->asked)
            hosted->offsets[i] = UINT32_MAX;
    hosted->offsets[hosted->oldest] = hosted->asked;
    hosted->oldest = hosted->oldest + 1 < KEPT_BLOCKS ? hosted->oldest + 1 : 0;
    if (hosted->is_open)
        return SNAV_OK;
    const int status = snav_course_open(&hosted->course, read_kept, hosted);
    hosted->is_open = status == SNAV_OK;
    if (hosted->is_open && hosted->done_dm)
        snav_course_resume(&hosted->course, hosted->done_dm);
    if (blocks_of(app)->count)
        snav_course_heed_blocks(&hosted->course, app->engine, blocks_of(app));
    return begin_following(app, status);
}

snav_course *course_of(const application *app) {
    hosted_course *hosted = app->following.course;
    return app->engine && hosted && hosted->is_open ? &hosted->course : NULL;
}

int ask_for_block(application *app, int status) {
    hosted_course *hosted = app->following.course;
    if (status == SNAV_COURSE_UNREAD) {
        hosted->asked = hosted->missing;
        give(app, hosted->asked, 4);
    }
    return status;
}
