/* These headers stand in for the calls that the example makes, as ESP-IDF 5 declares them. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef int esp_err_t;
#define ESP_OK 0
#define ESP_FAIL -1
#define ESP_ERROR_CHECK(call) ((call) == ESP_OK ? (void)0 : abort())
