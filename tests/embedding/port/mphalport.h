#define mp_hal_pin_obj_t int
