/* Holds the example to the order and the arguments that the drivers ask for. */
#include <errno.h>
#include <string.h>

#include "../bench.h"
#include "driver/uart.h"
#include "esp_vfs_fat.h"
#include "freertos/task.h"

#define UART_FIFO_BYTES 128

void app_main(void);
int __real_open(const char *path, int flags);

static int bus = -1, baud_rate, rx_pin = -1;
static bool has_driver;
static const char *mount_point;

esp_err_t spi_bus_initialize(spi_host_device_t host, const spi_bus_config_t *config,
                             spi_dma_chan_t channel) {
    REQUIRE(config->quadwp_io_num == -1 && config->quadhd_io_num == -1 && channel);
    bus = host;
    return ESP_OK;
}

esp_err_t esp_vfs_fat_sdspi_mount(const char *base_path, const sdmmc_host_t *host,
                                  const sdspi_device_config_t *device,
                                  const esp_vfs_fat_mount_config_t *config, sdmmc_card_t **card) {
    REQUIRE(host->slot == bus && (int)device->host_id == bus && card);
    REQUIRE(config->max_files > 0 && !config->format_if_mount_failed);
    mount_point = base_path;
    return ESP_OK;
}

int __wrap_open(const char *path, int flags) {
    REQUIRE(mount_point && !strncmp(path, mount_point, strlen(mount_point)));
    return __real_open(bench_on_card(path + strlen(mount_point)), flags);
}

esp_err_t uart_driver_install(uart_port_t port, int rx_buffer_size, int tx_buffer_size,
                              int queue_size, QueueHandle_t *queue, int interrupt_flags) {
    REQUIRE(port == UART_NUM_1 && rx_buffer_size > UART_FIFO_BYTES);
    REQUIRE(!tx_buffer_size && !queue_size && !queue && !interrupt_flags);
    has_driver = true;
    return ESP_OK;
}

esp_err_t uart_param_config(uart_port_t port, const uart_config_t *config) {
    REQUIRE(port == UART_NUM_1 && config->data_bits && config->stop_bits);
    baud_rate = config->baud_rate;
    return ESP_OK;
}

esp_err_t uart_set_pin(uart_port_t port, int tx, int rx, int rts, int cts) {
    REQUIRE(port == UART_NUM_1 && tx != rx && rts == UART_PIN_NO_CHANGE && cts == rts);
    rx_pin = rx;
    return ESP_OK;
}

int uart_read_bytes(uart_port_t port, void *buffer, uint32_t length, TickType_t ticks_to_wait) {
    REQUIRE(port == UART_NUM_1 && has_driver && baud_rate == 9600 && rx_pin >= 0);
    REQUIRE(ticks_to_wait > 0); /* or the idle task would starve */
    bench_ms += ticks_to_wait * portTICK_PERIOD_MS;
    uint32_t count = 0;
    for (int byte; count < length && (byte = bench_receive()) >= 0;)
        ((uint8_t *)buffer)[count++] = (uint8_t)byte;
    return (int)count;
}

TickType_t xTaskGetTickCount(void) {
    return (TickType_t)(bench_ms / portTICK_PERIOD_MS);
}

int main(void) {
    app_main();
    return 0;
}
