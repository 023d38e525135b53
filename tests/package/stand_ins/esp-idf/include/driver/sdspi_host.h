#pragma once
#include "esp_err.h"

typedef enum { GPIO_NUM_NC = -1, GPIO_NUM_13 = 13 } gpio_num_t;
typedef enum { SPI1_HOST, SPI2_HOST } spi_host_device_t;
typedef enum { SDSPI_DEFAULT_DMA = 1 } spi_dma_chan_t;

typedef struct {
    int mosi_io_num, miso_io_num, sclk_io_num, quadwp_io_num, quadhd_io_num;
} spi_bus_config_t;

typedef struct {
    int slot;
} sdmmc_host_t;

typedef struct {
    spi_host_device_t host_id;
    gpio_num_t gpio_cs;
} sdspi_device_config_t;

#define SDSPI_HOST_DEFAULT()                                                                       \
    { .slot = SPI2_HOST }
#define SDSPI_DEVICE_CONFIG_DEFAULT()                                                              \
    { .host_id = SPI2_HOST, .gpio_cs = GPIO_NUM_13 }

esp_err_t spi_bus_initialize(spi_host_device_t host, const spi_bus_config_t *config,
                             spi_dma_chan_t channel);
