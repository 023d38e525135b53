#pragma once
#include <stdint.h>

typedef uint32_t TickType_t;
typedef struct QueueDefinition *QueueHandle_t;
#define portTICK_PERIOD_MS 10
