/* The navigator as a user C module, `scopenav_navigator`. docs/sdk.md is the manual. */
#include <string.h>

#include "py/mperrno.h"
#include "py/runtime.h"

#include "scopenav_journal.h"
#include "scopenav_navigator.h"

/* The Pico's flash takes only whole pages. */
#define FLASH_PAGE_BYTES 256u

/* Of MicroPython's protocol for block devices. */
enum { IOCTL_BLOCK_COUNT = 4, IOCTL_BLOCK_SIZE = 5, IOCTL_BLOCK_ERASE = 6 };

typedef struct kept_journal {
    snav_journal journal;
    mp_obj_t device;
    uint32_t block_bytes;
    uint8_t page[FLASH_PAGE_BYTES];
} kept_journal;

/* The blocks are its own, so that Python can neither move nor free them. */
typedef struct navigator_object {
    mp_obj_base_t base;
    mp_obj_t file;
    void *ram;
    void *screen_ram;
    snav_navigator *navigator;
    kept_journal *kept;
    mp_obj_t interruption; /* such as Ctrl-C during a read, to be raised once the step is over */
    bool is_working;
    bool has_begun; /* a journal would now come too late */
} navigator_object;

static mp_obj_t call_method(mp_obj_t object, qstr name, mp_obj_t argument) {
    return mp_call_function_1(mp_load_attr(object, name), argument);
}

/* Each of these returns whether it succeeded, or raises. */
typedef bool transfer(navigator_object *self, uint32_t offset, uint8_t *buffer, uint32_t size);

static bool from_file(navigator_object *self, uint32_t offset, uint8_t *buffer, uint32_t size) {
    const mp_obj_t file = self->file;
    call_method(file, MP_QSTR_seek, mp_obj_new_int_from_uint(offset));
    while (size) {
        const mp_int_t count = mp_obj_get_int(
            call_method(file, MP_QSTR_readinto, mp_obj_new_bytearray_by_ref(size, buffer)));
        if (count <= 0 || (mp_uint_t)count > size)
            return false;
        buffer += count;
        size -= (uint32_t)count;
    }
    return true;
}

/* Block devices tell of success with None, 0 or True. */
static bool is_success(mp_obj_t result) {
    return result == mp_const_none || result == mp_const_true || result == MP_OBJ_NEW_SMALL_INT(0);
}

static mp_obj_t control(mp_obj_t device, mp_int_t operation, uint32_t argument) {
    return mp_call_function_2(mp_load_attr(device, MP_QSTR_ioctl), MP_OBJ_NEW_SMALL_INT(operation),
                              mp_obj_new_int_from_uint(argument));
}

static bool move_blocks(const kept_journal *kept, qstr method, uint32_t offset, uint8_t *buffer,
                        uint32_t size) {
    const mp_obj_t arguments[] = {mp_obj_new_int_from_uint(offset / kept->block_bytes),
                                  mp_obj_new_bytearray_by_ref(size, buffer),
                                  mp_obj_new_int_from_uint(offset % kept->block_bytes)};
    return is_success(mp_call_function_n_kw(mp_load_attr(kept->device, method), 3, 0, arguments));
}

static bool from_flash(navigator_object *self, uint32_t offset, uint8_t *buffer, uint32_t size) {
    return move_blocks(self->kept, MP_QSTR_readblocks, offset, buffer, size);
}

/* The rest of each page is programmed with what it holds already. */
static bool to_flash(navigator_object *self, uint32_t offset, uint8_t *data, uint32_t size) {
    kept_journal *kept = self->kept;
    while (size) {
        const uint32_t first = offset % FLASH_PAGE_BYTES;
        const uint32_t count = MIN(size, FLASH_PAGE_BYTES - first);
        if (!from_flash(self, offset - first, kept->page, FLASH_PAGE_BYTES))
            return false;
        memcpy(kept->page + first, data, count);
        if (!move_blocks(kept, MP_QSTR_writeblocks, offset - first, kept->page, FLASH_PAGE_BYTES))
            return false;
        offset += count;
        data += count;
        size -= count;
    }
    return true;
}

static bool wipe_block(navigator_object *self, uint32_t offset, uint8_t *unused, uint32_t size) {
    (void)unused;
    (void)size;
    const kept_journal *kept = self->kept;
    return is_success(control(kept->device, IOCTL_BLOCK_ERASE, offset / kept->block_bytes));
}

/* An exception must not unwind the navigator half-way. The screen tells of a failure. */
static int guarded(transfer *action, navigator_object *self, uint32_t offset, void *buffer,
                   uint32_t size) {
    nlr_buf_t handler;
    if (nlr_push(&handler) == 0) {
        const bool is_done = action(self, offset, buffer, size);
        nlr_pop();
        return !is_done;
    }
    const mp_obj_t exception = MP_OBJ_FROM_PTR(handler.ret_val);
    if (!mp_obj_exception_match(exception, MP_OBJ_FROM_PTR(&mp_type_Exception)))
        self->interruption = exception;
    return 1;
}

static int read_map(void *self, uint32_t offset, void *buffer, uint32_t size) {
    return guarded(from_file, self, offset, buffer, size);
}

static int read_journal(void *self, uint32_t offset, void *buffer, uint32_t size) {
    return guarded(from_flash, self, offset, buffer, size);
}

static int write_journal(void *self, uint32_t offset, const void *data, uint32_t size) {
    return guarded(to_flash, self, offset, (void *)data, size);
}

static int erase_journal(void *self, uint32_t offset) {
    return guarded(wipe_block, self, offset, NULL, 0);
}

static uint32_t within(mp_int_t value, mp_int_t limit) {
    if (value < 0 || value > limit)
        mp_raise_ValueError(MP_ERROR_TEXT("out of range"));
    return (uint32_t)value;
}

static mp_obj_t make_navigator(const mp_obj_type_t *type, size_t count, size_t keyword_count,
                               const mp_obj_t *given) {
    enum { MAP, WIDTH, HEIGHT, FORMAT, RAM, SCREEN_RAM, SETTINGS, ARGUMENT_COUNT };
    static const mp_arg_t allowed[] = {
        {MP_QSTR_file, MP_ARG_REQUIRED | MP_ARG_OBJ, {.u_obj = MP_OBJ_NULL}},
        {MP_QSTR_width, MP_ARG_REQUIRED | MP_ARG_INT, {.u_int = 0}},
        {MP_QSTR_height, MP_ARG_REQUIRED | MP_ARG_INT, {.u_int = 0}},
        {MP_QSTR_format, MP_ARG_INT, {.u_int = SNAV_RGB565}},
        {MP_QSTR_ram, MP_ARG_KW_ONLY | MP_ARG_INT, {.u_int = 32768}},
        {MP_QSTR_screen_ram, MP_ARG_KW_ONLY | MP_ARG_INT, {.u_int = 32768}},
        {MP_QSTR_settings, MP_ARG_KW_ONLY | MP_ARG_INT, {.u_int = 0}},
    };
    mp_arg_val_t values[ARGUMENT_COUNT];
    mp_arg_parse_all_kw_array(count, keyword_count, given, ARGUMENT_COUNT, allowed, values);
    mp_load_attr(values[MAP].u_obj, MP_QSTR_readinto); /* raises for a path */

    navigator_object *self = m_new0(navigator_object, 1);
    self->base.type = type;
    self->file = values[MAP].u_obj;
    snav_navigator_config config;
    memset(&config, 0, sizeof config);
    config.width = (uint16_t)within(values[WIDTH].u_int, UINT16_MAX);
    config.height = (uint16_t)within(values[HEIGHT].u_int, UINT16_MAX);
    config.format = (uint8_t)within(values[FORMAT].u_int, UINT8_MAX);
    config.settings = (uint8_t)within(values[SETTINGS].u_int, UINT8_MAX);
    config.core.read = read_map;
    config.core.context = self;
    config.core.ram_bytes = within(values[RAM].u_int, INT32_MAX);
    config.core.ram = self->ram = m_new(uint8_t, config.core.ram_bytes);
    config.ram_bytes = within(values[SCREEN_RAM].u_int, INT32_MAX);
    config.ram = self->screen_ram = m_new(uint8_t, config.ram_bytes);
    if (snav_navigator_open(&self->navigator, &config) != SNAV_OK)
        mp_raise_ValueError(MP_ERROR_TEXT("bad size or format, or too little screen_ram"));
    return MP_OBJ_FROM_PTR(self);
}

/* A timer's or a pin's handler can run during a read, while the navigator is half-way. */
static navigator_object *at_rest(mp_obj_t object) {
    navigator_object *self = MP_OBJ_TO_PTR(object);
    if (self->is_working)
        mp_raise_msg(&mp_type_RuntimeError, MP_ERROR_TEXT("the navigator is at work"));
    return self;
}

/* These two enclose each call that may reach the file or the flash. */
static void begin_step(navigator_object *self) {
    self->interruption = MP_OBJ_NULL;
    self->is_working = true;
}

static void end_step(navigator_object *self) {
    self->is_working = false;
    if (self->interruption != MP_OBJ_NULL) {
        snav_navigator_reload(self->navigator);
        nlr_raise(self->interruption);
    }
}

static mp_obj_t keep_journal(mp_obj_t object, mp_obj_t device) {
    navigator_object *self = at_rest(object);
    if (self->has_begun)
        mp_raise_msg(&mp_type_RuntimeError, MP_ERROR_TEXT("call it once, before go and work"));
    const uint32_t block_bytes =
        within(mp_obj_get_int(control(device, IOCTL_BLOCK_SIZE, 0)), 1 << 20);
    const uint32_t blocks = within(mp_obj_get_int(control(device, IOCTL_BLOCK_COUNT, 0)),
                                   (mp_int_t)(INT32_MAX / MAX(block_bytes, 1)));
    const snav_journal_config config = {.read = read_journal,
                                        .write = write_journal,
                                        .erase = erase_journal,
                                        .context = self,
                                        .block_bytes = block_bytes,
                                        .bytes = blocks * block_bytes};
    self->kept = m_new0(kept_journal, 1);
    self->kept->device = device;
    self->kept->block_bytes = block_bytes;
    begin_step(self);
    const int status = snav_journal_open(&self->kept->journal, &config);
    if (status == SNAV_OK) {
        self->has_begun = true;
        snav_navigator_keep_journal(self->navigator, &self->kept->journal);
    }
    end_step(self);
    if (status == SNAV_BAD_CALL)
        mp_raise_ValueError(MP_ERROR_TEXT("a journal needs 4 blocks of 1024 bytes or more"));
    if (status != SNAV_OK)
        mp_raise_OSError(MP_EIO);
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_2(keep_journal_object, keep_journal);

static mp_obj_t next_cue(mp_obj_t object) {
    return MP_OBJ_NEW_SMALL_INT(snav_navigator_next_cue(at_rest(object)->navigator));
}
static MP_DEFINE_CONST_FUN_OBJ_1(next_cue_object, next_cue);

/* (cue, ms) -> hertz, or None once the tune is over */
static mp_obj_t cue_pitch(mp_obj_t cue, mp_obj_t ms) {
    const int32_t hertz = snav_cue_pitch(within(mp_obj_get_int(cue), SNAV_CUE_WAYPOINT),
                                         within(mp_obj_get_int(ms), INT32_MAX));
    return hertz < 0 ? mp_const_none : MP_OBJ_NEW_SMALL_INT(hertz);
}
static MP_DEFINE_CONST_FUN_OBJ_2(cue_pitch_object, cue_pitch);

static mp_obj_t receive(mp_obj_t object, mp_obj_t data) {
    snav_navigator *navigator = at_rest(object)->navigator;
    mp_buffer_info_t bytes = {.len = 0};
    if (data != mp_const_none)
        mp_get_buffer_raise(data, &bytes, MP_BUFFER_READ);
    for (size_t index = 0; index < bytes.len; index++)
        snav_navigator_receive(navigator, ((const uint8_t *)bytes.buf)[index]);
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_2(receive_object, receive);

static mp_obj_t press(mp_obj_t object, mp_obj_t key) {
    const uint32_t code = within(mp_obj_get_int(key), SNAV_KEY_ZOOM_OUT);
    return mp_obj_new_bool(snav_navigator_key(at_rest(object)->navigator, code) == SNAV_OK);
}
static MP_DEFINE_CONST_FUN_OBJ_2(press_object, press);

/* (lat_e6, lon_e6, name), or nothing to end the trip */
static mp_obj_t go(size_t count, const mp_obj_t *arguments) {
    snav_position to = {0, 0};
    if (count > 2) {
        to.lat = (int32_t)within(mp_obj_get_int(arguments[1]) + 90000000, 180000000) - 90000000;
        to.lon = (int32_t)within(mp_obj_get_int(arguments[2]) + 180000000, 360000000) - 180000000;
    } else if (count == 2) {
        mp_raise_TypeError(MP_ERROR_TEXT("give a latitude and a longitude"));
    }
    const char *name = count > 3 ? mp_obj_str_get_str(arguments[3]) : NULL;
    navigator_object *self = at_rest(arguments[0]);
    self->has_begun = true;
    begin_step(self);
    snav_navigator_go(self->navigator, count > 2 ? &to : NULL, name);
    end_step(self);
    return mp_const_none;
}
static MP_DEFINE_CONST_FUN_OBJ_VAR_BETWEEN(go_object, 1, 4, go);

/* (now_ms, show) -> whether there is more to do. It may call show(top, rows, pixels). */
static mp_obj_t work(mp_obj_t object, mp_obj_t now_ms, mp_obj_t show) {
    navigator_object *self = at_rest(object);
    const uint32_t now = (uint32_t)mp_obj_get_int_truncated(now_ms);
    snav_strip strip;
    self->has_begun = true;
    begin_step(self);
    const int status = snav_navigator_work(self->navigator, now, &strip);
    end_step(self);
    if (strip.rows) {
        const mp_obj_t rows[] = {MP_OBJ_NEW_SMALL_INT(strip.top), MP_OBJ_NEW_SMALL_INT(strip.rows),
                                 mp_obj_new_bytearray_by_ref(strip.bytes, (void *)strip.pixels)};
        mp_call_function_n_kw(show, 3, 0, rows);
    }
    return mp_obj_new_bool(status == SNAV_BUSY);
}
static MP_DEFINE_CONST_FUN_OBJ_3(work_object, work);

static const mp_rom_map_elem_t method_names[] = {
    {MP_ROM_QSTR(MP_QSTR_receive), MP_ROM_PTR(&receive_object)},
    {MP_ROM_QSTR(MP_QSTR_press), MP_ROM_PTR(&press_object)},
    {MP_ROM_QSTR(MP_QSTR_go), MP_ROM_PTR(&go_object)},
    {MP_ROM_QSTR(MP_QSTR_work), MP_ROM_PTR(&work_object)},
    {MP_ROM_QSTR(MP_QSTR_keep_journal), MP_ROM_PTR(&keep_journal_object)},
    {MP_ROM_QSTR(MP_QSTR_next_cue), MP_ROM_PTR(&next_cue_object)},
};
static MP_DEFINE_CONST_DICT(methods, method_names);

static MP_DEFINE_CONST_OBJ_TYPE(navigator_type, MP_QSTR_Navigator, MP_TYPE_FLAG_NONE, make_new,
                                make_navigator, locals_dict, &methods);

static const mp_rom_map_elem_t navigator_names[] = {
    {MP_ROM_QSTR(MP_QSTR___name__), MP_ROM_QSTR(MP_QSTR_scopenav_navigator)},
    {MP_ROM_QSTR(MP_QSTR_Navigator), MP_ROM_PTR(&navigator_type)},
    {MP_ROM_QSTR(MP_QSTR_cue_pitch), MP_ROM_PTR(&cue_pitch_object)},
    {MP_ROM_QSTR(MP_QSTR_RGB565), MP_ROM_INT(SNAV_RGB565)},
    {MP_ROM_QSTR(MP_QSTR_RGB565_SWAPPED), MP_ROM_INT(SNAV_RGB565_SWAPPED)},
    {MP_ROM_QSTR(MP_QSTR_ONE_BIT_ROWS), MP_ROM_INT(SNAV_ONE_BIT_ROWS)},
    {MP_ROM_QSTR(MP_QSTR_ONE_BIT_PAGES), MP_ROM_INT(SNAV_ONE_BIT_PAGES)},
    {MP_ROM_QSTR(MP_QSTR_NIGHT), MP_ROM_INT(SNAV_NIGHT)},
    {MP_ROM_QSTR(MP_QSTR_NORTH_UP), MP_ROM_INT(SNAV_NORTH_UP)},
    {MP_ROM_QSTR(MP_QSTR_MILES), MP_ROM_INT(SNAV_MILES)},
    {MP_ROM_QSTR(MP_QSTR_SILENT), MP_ROM_INT(SNAV_SILENT)},
    {MP_ROM_QSTR(MP_QSTR_CUE_SOON), MP_ROM_INT(SNAV_CUE_SOON)},
    {MP_ROM_QSTR(MP_QSTR_CUE_LEFT), MP_ROM_INT(SNAV_CUE_LEFT)},
    {MP_ROM_QSTR(MP_QSTR_CUE_RIGHT), MP_ROM_INT(SNAV_CUE_RIGHT)},
    {MP_ROM_QSTR(MP_QSTR_CUE_AHEAD), MP_ROM_INT(SNAV_CUE_AHEAD)},
    {MP_ROM_QSTR(MP_QSTR_CUE_OFF_ROUTE), MP_ROM_INT(SNAV_CUE_OFF_ROUTE)},
    {MP_ROM_QSTR(MP_QSTR_CUE_ARRIVED), MP_ROM_INT(SNAV_CUE_ARRIVED)},
    {MP_ROM_QSTR(MP_QSTR_CUE_WAYPOINT), MP_ROM_INT(SNAV_CUE_WAYPOINT)},
    {MP_ROM_QSTR(MP_QSTR_UP), MP_ROM_INT(SNAV_KEY_UP)},
    {MP_ROM_QSTR(MP_QSTR_DOWN), MP_ROM_INT(SNAV_KEY_DOWN)},
    {MP_ROM_QSTR(MP_QSTR_LEFT), MP_ROM_INT(SNAV_KEY_LEFT)},
    {MP_ROM_QSTR(MP_QSTR_RIGHT), MP_ROM_INT(SNAV_KEY_RIGHT)},
    {MP_ROM_QSTR(MP_QSTR_SELECT), MP_ROM_INT(SNAV_KEY_SELECT)},
    {MP_ROM_QSTR(MP_QSTR_BACK), MP_ROM_INT(SNAV_KEY_BACK)},
    {MP_ROM_QSTR(MP_QSTR_ZOOM_IN), MP_ROM_INT(SNAV_KEY_ZOOM_IN)},
    {MP_ROM_QSTR(MP_QSTR_ZOOM_OUT), MP_ROM_INT(SNAV_KEY_ZOOM_OUT)},
};
static MP_DEFINE_CONST_DICT(navigator_globals, navigator_names);

const mp_obj_module_t scopenav_navigator_module = {
    .base = {&mp_type_module},
    .globals = (mp_obj_dict_t *)&navigator_globals,
};

MP_REGISTER_MODULE(MP_QSTR_scopenav_navigator, scopenav_navigator_module);
