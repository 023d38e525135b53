#pragma once
#include "esp_err.h"
#include "freertos/FreeRTOS.h"

typedef enum { UART_NUM_0, UART_NUM_1 } uart_port_t;
#define UART_PIN_NO_CHANGE (-1)

typedef struct {
    int baud_rate;
    enum { UART_DATA_8_BITS = 3 } data_bits;
    enum { UART_PARITY_DISABLE } parity;
    enum { UART_STOP_BITS_1 = 1 } stop_bits;
    enum { UART_HW_FLOWCTRL_DISABLE } flow_ctrl;
    enum { UART_SCLK_DEFAULT = 4 } source_clk;
} uart_config_t;

esp_err_t uart_driver_install(uart_port_t port, int rx_buffer_size, int tx_buffer_size,
                              int queue_size, QueueHandle_t *queue, int interrupt_flags);
esp_err_t uart_param_config(uart_port_t port, const uart_config_t *config);
esp_err_t uart_set_pin(uart_port_t port, int tx, int rx, int rts, int cts);
int uart_read_bytes(uart_port_t port, void *buffer, uint32_t length, TickType_t ticks_to_wait);
