/* Prints the next turn for each fix. It needs map.snav on an SD card, and a receiver on UART 1. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "driver/sdspi_host.h"
#include "driver/uart.h"
#include "esp_vfs_fat.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "scopenav_prompter.h"

/* These suit an ESP32 DevKit. */
enum { CARD_MISO = 19, CARD_MOSI = 23, CARD_CLOCK = 18, CARD_CS = 5, RECEIVER_RX = 32 };
static const snav_position DESTINATION = {45007500, -29900000}; /* on the demo map */

static uint64_t ram[32 * 1024 / 8];
static snav_prompter prompter;
static int map;

static int read_map(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return lseek(map, (off_t)offset, SEEK_SET) < 0 || read(map, buffer, size) != (ssize_t)size;
}

static esp_err_t mount_card(void) {
    const sdmmc_host_t host = SDSPI_HOST_DEFAULT();
    const spi_bus_config_t bus = {.miso_io_num = CARD_MISO,
                                  .mosi_io_num = CARD_MOSI,
                                  .sclk_io_num = CARD_CLOCK,
                                  .quadwp_io_num = -1,
                                  .quadhd_io_num = -1};
    ESP_ERROR_CHECK(spi_bus_initialize(host.slot, &bus, SDSPI_DEFAULT_DMA));
    sdspi_device_config_t device = SDSPI_DEVICE_CONFIG_DEFAULT();
    device.host_id = host.slot;
    device.gpio_cs = (gpio_num_t)CARD_CS;
    const esp_vfs_fat_mount_config_t options = {.max_files = 1};
    sdmmc_card_t *card;
    return esp_vfs_fat_sdspi_mount("/sdcard", &host, &device, &options, &card);
}

static void start_receiver(void) {
    const uart_config_t line = {.baud_rate = 9600,
                                .data_bits = UART_DATA_8_BITS,
                                .parity = UART_PARITY_DISABLE,
                                .stop_bits = UART_STOP_BITS_1,
                                .flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
                                .source_clk = UART_SCLK_DEFAULT};
    ESP_ERROR_CHECK(uart_driver_install(UART_NUM_1, 1024, 0, 0, NULL, 0));
    ESP_ERROR_CHECK(uart_param_config(UART_NUM_1, &line));
    ESP_ERROR_CHECK(uart_set_pin(UART_NUM_1, UART_PIN_NO_CHANGE, RECEIVER_RX, UART_PIN_NO_CHANGE,
                                 UART_PIN_NO_CHANGE));
}

void app_main(void) {
    map = mount_card() == ESP_OK ? open("/sdcard/map.snav", O_RDONLY) : -1;
    const snav_config config = {.read = read_map, .ram = ram, .ram_bytes = sizeof ram};
    if (snav_prompter_open(&prompter, &config) == SNAV_OK)
        snav_prompter_go(&prompter, &DESTINATION);
    start_receiver();
    for (TickType_t told_at = 0;;) {
        /* An error, or the wait for a fix, is told again, since a USB console opens late. */
        const TickType_t now = xTaskGetTickCount();
        const bool is_due = prompter.status != SNAV_OK && now - told_at >= pdMS_TO_TICKS(5000);
        if (snav_prompter_work(&prompter) || is_due) {
            puts(prompter.text);
            told_at = now;
        }
        /* Even a search waits a tick, so that the idle task can feed the watchdog. */
        uint8_t bytes[256];
        const int count = uart_read_bytes(UART_NUM_1, bytes, sizeof bytes, 1);
        for (int index = 0; index < count; index++)
            snav_prompter_receive(&prompter, bytes[index]);
    }
}
