/* The core's calls as MicroPython functions. Structs pass as buffers, which scopenav.py packs and
 * unpacks. */
#ifdef SNAV_USER_MODULE
#include <string.h>

#include "py/runtime.h"
#else
#include "py/dynruntime.h"
#endif

#include "engine/engine.h"

/* One opening of an image. As an object on the heap, it keeps the block and the source from the
 * garbage collector, which would not follow the core's own pointers. */
typedef struct handle {
    mp_obj_base_t base;
    mp_obj_t ram;
    mp_obj_t source; /* a buffer, or a function (offset, buffer) that tells if it filled `buffer` */
    mp_buffer_info_t block;
    snav *engine;
    mp_obj_t course_source; /* like `source` */
    snav_course *course;
    snav_blocks *blocks; /* once a road has been blocked */
} handle;

/* A native module has no C library. */
#ifndef SNAV_USER_MODULE
void *memcpy(void *to, const void *from, size_t size) {
    return mp_fun_table.memmove_(to, from, size);
}

void *memset(void *to, int value, size_t size) {
    return mp_fun_table.memset_(to, value, size);
}
#endif

/* Python may move or shrink a bytearray between calls. */
static bool block_is_in_place(const handle *self) {
    mp_buffer_info_t now;
    mp_get_buffer_raise(self->ram, &now, MP_BUFFER_WRITE);
    return now.buf == self->block.buf && now.len >= self->block.len;
}

static int read_from(mp_obj_t source, uint32_t offset, void *buffer, uint32_t size) {
    mp_buffer_info_t image;
    if (mp_get_buffer(source, &image, MP_BUFFER_READ)) {
        if (offset > image.len || size > image.len - offset)
            return 1;
        memcpy(buffer, (const uint8_t *)image.buf + offset, size);
        return 0;
    }
    /* An exception from here unwinds the core, which holds nothing that would need freeing. */
    mp_obj_t arguments[] = {mp_obj_new_int_from_uint(offset),
                            mp_obj_new_bytearray_by_ref(size, buffer)};
    return !mp_obj_is_true(mp_call_function_n_kw(source, 2, 0, arguments));
}

static int read_source(void *context, uint32_t offset, void *buffer, uint32_t size) {
    return read_from(((const handle *)context)->source, offset, buffer, size);
}

static int read_course(void *context, uint32_t offset, void *buffer, uint32_t size) {
    return read_from(((const handle *)context)->course_source, offset, buffer, size);
}

static void *struct_in(mp_obj_t buffer, size_t size) {
    mp_buffer_info_t info;
    mp_get_buffer_raise(buffer, &info, MP_BUFFER_WRITE);
    if (info.len != size)
        mp_raise_ValueError(MP_ERROR_TEXT("wrong struct size"));
    return info.buf;
}

#define STRUCT_IN(type, buffer) ((type *)struct_in(buffer, sizeof(type)))

/* (ram, source) -> a handle, or a negative status */
static mp_obj_t open_image(mp_obj_t ram, mp_obj_t source) {
    handle *self = m_malloc(sizeof *self);
    if (!self)
        return mp_obj_new_int(SNAV_OUT_OF_MEMORY);
    self->base.type = MP_OBJ_TO_PTR(mp_load_global(MP_QSTR_object));
    self->ram = ram;
    self->source = source;
    self->course = NULL;
    self->blocks = NULL;
    mp_get_buffer_raise(ram, &self->block, MP_BUFFER_WRITE);
    snav_config config = {.read = read_source,
                          .context = self,
                          .ram = self->block.buf,
                          .ram_bytes = MIN(self->block.len, UINT32_MAX)};
    int status = snav_open(&self->engine, &config);
    return status ? mp_obj_new_int(status) : MP_OBJ_FROM_PTR(self);
}
static MP_DEFINE_CONST_FUN_OBJ_2(open_object, open_image);

/* In the order of the constants in scopenav.py. */
enum {
    ROUTE,
    STEP,
    COST,
    NEXT,
    REWIND,
    NAME,
    STATS,
    FEED,
    FOLLOW,
    CLIMB,
    HEED_BLOCKS,
    BLOCK_AHEAD,
    KEEPS_LEFT
};
enum {
    COURSE_OPEN = 16,
    COURSE_INFO,
    COURSE_FEED,
    COURSE_FOLLOW,
    COURSE_NAME,
    VIEW_COURSE,
    NEXT_OF_COURSE,
    COURSE_WAYPOINT
};
enum {
    VIEW_ROADS = 32,
    NEXT_ROAD,
    VIEW_ROUTE,
    NEXT_OF_ROUTE,
    FIND,
    NEXT_RESULT,
    LOCATE,
    NEXT_LETTER,
    MAP_BOX,
    KIND_NAME,
    HOUSE_NUMBER
};
enum { VIEW_LAND = 56, NEXT_LAND };

/* What goes into a call of the atlas, and then what comes out. */
typedef union exchange {
    struct {
        snav_box box; /* or a position, as its first corner */
        uint32_t number;
        uint32_t flags;
        char text[SNAV_NAME_BYTES];
    } in;
    snav_piece piece;
    snav_result result;
    uint32_t letter;
} exchange;

static int dispatch_atlas(snav *engine, int function, mp_obj_t state, exchange *with) {
    const snav_position *near = &with->in.box.south_west;
    switch (function) {
    case VIEW_ROADS:
        return snav_view_roads(engine, STRUCT_IN(snav_view, state), &with->in.box, with->in.number);
    case NEXT_ROAD:
        return snav_next_road(engine, STRUCT_IN(snav_view, state), &with->piece);
    case VIEW_LAND:
        return snav_view_land(engine, STRUCT_IN(snav_view, state), &with->in.box, with->in.number);
    case NEXT_LAND:
        return snav_next_land(engine, STRUCT_IN(snav_view, state), &with->piece);
    case VIEW_ROUTE:
        return snav_view_route(engine, STRUCT_IN(snav_route_view, state), &with->in.box);
    case NEXT_OF_ROUTE:
        return snav_next_of_route(engine, STRUCT_IN(snav_route_view, state), &with->piece);
    case FIND:
        return snav_find(engine, STRUCT_IN(snav_search, state), with->in.text, with->in.number,
                         with->in.flags, near);
    case NEXT_RESULT:
        return snav_next_result(engine, STRUCT_IN(snav_search, state), &with->result);
    case LOCATE:
        return snav_locate(engine, STRUCT_IN(snav_search, state), near, with->in.number);
    case NEXT_LETTER:
        return snav_next_letter(engine, STRUCT_IN(snav_search, state), &with->letter);
    case MAP_BOX:
        return snav_map_box(engine, &with->in.box);
    case HOUSE_NUMBER:
        return snav_house_number(engine, STRUCT_IN(snav_search, state), with->in.text);
    case KIND_NAME:
        return snav_kind_name(engine, with->in.number);
    default:
        return SNAV_BAD_CALL;
    }
}

static int dispatch_course(handle *self, int function, mp_obj_t first, mp_obj_t second) {
    if (function == COURSE_OPEN) {
        self->course = m_malloc(sizeof *self->course);
        self->course_source = first;
        if (!self->course)
            return SNAV_OUT_OF_MEMORY;
        return mp_obj_get_int_truncated(second)
                   ? snav_course_open_reversed(self->course, read_course, self)
                   : snav_course_open(self->course, read_course, self);
    }
    switch (self->course ? function : COURSE_OPEN) {
    case COURSE_INFO:
        snav_course_describe(self->course, STRUCT_IN(snav_course_info, first));
        return SNAV_OK;
    case COURSE_FEED:
        return snav_course_feed(self->course, STRUCT_IN(snav_fix, first));
    case COURSE_FOLLOW:
        return snav_course_follow(self->course, self->engine, mp_obj_get_int_truncated(second),
                                  STRUCT_IN(snav_progress, first));
    case COURSE_NAME:
        return snav_course_name(self->course, self->engine, mp_obj_get_int_truncated(second),
                                struct_in(first, SNAV_NAME_BYTES), SNAV_NAME_BYTES);
    case VIEW_COURSE:
        return snav_view_course(STRUCT_IN(snav_course_view, first),
                                &STRUCT_IN(exchange, second)->in.box);
    case NEXT_OF_COURSE:
        return snav_next_of_course(self->course, STRUCT_IN(snav_course_view, first),
                                   &STRUCT_IN(exchange, second)->piece);
    case COURSE_WAYPOINT: {
        exchange *with = STRUCT_IN(exchange, second);
        return snav_course_waypoint(self->course, with->in.number, STRUCT_IN(snav_waypoint, first),
                                    with->in.text, sizeof with->in.text);
    }
    default:
        return SNAV_BAD_CALL;
    }
}

/* `known` holds the fields of a snav_blocks that come before its state, and gets them back. */
static int dispatch_blocks(handle *self, int function, mp_obj_t known) {
    void *fields = struct_in(known, offsetof(snav_blocks, state));
    if (!self->blocks && !(self->blocks = m_malloc(sizeof *self->blocks)))
        return SNAV_OUT_OF_MEMORY;
    snav_blocks *blocks = memcpy(self->blocks, fields, offsetof(snav_blocks, state));
    int status = SNAV_OK;
    if (function == BLOCK_AHEAD)
        status = self->course ? snav_course_block_ahead(self->course, self->engine, blocks)
                              : snav_block_ahead(self->engine, blocks);
    else if (self->course)
        snav_course_heed_blocks(self->course, self->engine, blocks);
    else
        snav_heed_blocks(self->engine, blocks);
    memcpy(fields, blocks, offsetof(snav_blocks, state));
    return status;
}

static int dispatch(snav *engine, int function, const mp_obj_t *arguments) {
    switch (function) {
    case ROUTE:
        return snav_route(engine, STRUCT_IN(snav_request, arguments[0]));
    case STEP:
        return snav_step(engine, mp_obj_get_int_truncated(arguments[0]));
    case COST:
        return snav_cost(engine, STRUCT_IN(uint32_t, arguments[0]));
    case NEXT:
        return snav_next(engine, STRUCT_IN(snav_point, arguments[0]));
    case REWIND:
        return snav_rewind(engine);
    case NAME:
        return snav_name(engine, mp_obj_get_int_truncated(arguments[1]),
                         struct_in(arguments[0], SNAV_NAME_BYTES), SNAV_NAME_BYTES);
    case STATS:
        snav_get_stats(engine, STRUCT_IN(snav_stats, arguments[0]));
        return SNAV_OK;
    case FEED:
        return snav_feed(engine, STRUCT_IN(snav_fix, arguments[0]));
    case FOLLOW:
        return snav_follow(engine, mp_obj_get_int_truncated(arguments[1]),
                           STRUCT_IN(snav_progress, arguments[0]));
    case KEEPS_LEFT:
        return snav_keeps_left(engine);
    case CLIMB:
        snav_get_climb(engine, STRUCT_IN(snav_climb, arguments[0]));
        return engine->image_flags & SNAV_HAS_HEIGHTS ? SNAV_OK : SNAV_END;
    default:
        return dispatch_atlas(engine, function, arguments[0], STRUCT_IN(exchange, arguments[1]));
    }
}

/* (handle, function, first, second) -> a status */
static mp_obj_t call(size_t count, const mp_obj_t *arguments) {
    (void)count;
    handle *self = MP_OBJ_TO_PTR(arguments[0]);
    /* A later opening in the same block has its own handle as the context. */
    if (!block_is_in_place(self) || self->engine->context != self)
        return mp_obj_new_int(SNAV_CANCELLED);
    int function = mp_obj_get_int(arguments[1]);
    if (function == HEED_BLOCKS || function == BLOCK_AHEAD)
        return mp_obj_new_int(dispatch_blocks(self, function, arguments[2]));
    if (function >= COURSE_OPEN && function <= COURSE_WAYPOINT)
        return mp_obj_new_int(dispatch_course(self, function, arguments[2], arguments[3]));
    return mp_obj_new_int(dispatch(self->engine, function, arguments + 2));
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(call_object, 4, 4, call);

/* (reader, sentence, fix) -> a snav_nmea_result */
static mp_obj_t read_nmea(mp_obj_t reader, mp_obj_t sentence, mp_obj_t fix) {
    mp_buffer_info_t line;
    mp_get_buffer_raise(sentence, &line, MP_BUFFER_READ);
    return mp_obj_new_int(
        snav_nmea_read(STRUCT_IN(snav_nmea, reader), line.buf, line.len, STRUCT_IN(snav_fix, fix)));
}
static MP_DEFINE_CONST_FUN_OBJ_3(nmea_object, read_nmea);

#ifndef SNAV_USER_MODULE
mp_obj_t mpy_init(mp_obj_fun_bc_t *self, size_t n_args, size_t n_kw, mp_obj_t *args) {
    MP_DYNRUNTIME_INIT_ENTRY;
    mp_store_global(MP_QSTR__core_open, MP_OBJ_FROM_PTR(&open_object));
    mp_store_global(MP_QSTR__core_call, MP_OBJ_FROM_PTR(&call_object));
    mp_store_global(MP_QSTR__core_nmea, MP_OBJ_FROM_PTR(&nmea_object));
    MP_DYNRUNTIME_INIT_EXIT;
}
#endif
