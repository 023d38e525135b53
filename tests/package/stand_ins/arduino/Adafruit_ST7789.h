// Keeps the pixels, and writes them to screen.raw whenever the last row is drawn.
#pragma once
#include <Arduino.h>

class Adafruit_ST7789 {
  public:
    Adafruit_ST7789(int8_t, int8_t, int8_t) {}
    void init(uint16_t width, uint16_t height);
    void drawRGBBitmap(int16_t x, int16_t y, uint16_t *colours, int16_t width, int16_t height);

  private:
    uint16_t width_ = 0, height_ = 0;
    uint16_t pixels_[240 * 320];
};
