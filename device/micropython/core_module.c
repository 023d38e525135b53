/* The binding as a user C module, `_scopenav`, for firmware that is built with it. */
#define SNAV_USER_MODULE
/* Ports build with -Werror, and the core's private functions are declared here but not defined. */
#define SNAV_PRIVATE extern
#include "binding.c"

static const mp_rom_map_elem_t core_names[] = {
    {MP_ROM_QSTR(MP_QSTR___name__), MP_ROM_QSTR(MP_QSTR__scopenav)},
    {MP_ROM_QSTR(MP_QSTR__core_open), MP_ROM_PTR(&open_object)},
    {MP_ROM_QSTR(MP_QSTR__core_call), MP_ROM_PTR(&call_object)},
    {MP_ROM_QSTR(MP_QSTR__core_nmea), MP_ROM_PTR(&nmea_object)},
};
static MP_DEFINE_CONST_DICT(core_globals, core_names);

const mp_obj_module_t scopenav_core_module = {
    .base = {&mp_type_module},
    .globals = (mp_obj_dict_t *)&core_globals,
};

MP_REGISTER_MODULE(MP_QSTR__scopenav, scopenav_core_module);
