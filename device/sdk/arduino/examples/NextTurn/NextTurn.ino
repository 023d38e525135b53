// Prints the next turn for each fix. It needs map.snav on an SD card, and a receiver on Serial1.
// The pins suit an ESP32 DevKit or a Raspberry Pi Pico.
#include <Arduino.h>
#include <SD.h>
#include <SPI.h>
#include <ScopenavGuide.h>

const int32_t DESTINATION_LAT = 45007500, DESTINATION_LON = -29900000; // on the demo map
const uint8_t CARD_CS = SS;

uint8_t ram[32 * 1024];
ScopenavGuide guide(ram, sizeof ram);
File mapFile;

// The libraries' default of 4 MHz makes every search slow. Long wires may bear no more, though.
bool beginCard(uint32_t hertz) {
#if defined(ARDUINO_ARCH_ESP32)
    return SD.begin(CARD_CS, SPI, hertz);
#elif defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
    return SD.begin(CARD_CS, hertz);
#elif defined(ARDUINO_ARCH_SAM) || defined(ARDUINO_ARCH_SAMD) || defined(ARDUINO_ARCH_MBED)
    return SD.begin(hertz, CARD_CS);
#else
    (void)hertz; // other libraries take it in other places, or not at all
    return SD.begin(CARD_CS);
#endif
}

void openMap() {
    if (beginCard(20000000) || beginCard(10000000) || beginCard(4000000))
        mapFile = SD.open("/map.snav");
#if defined(ARDUINO_ARCH_ESP32)
    mapFile.setBufferSize(256); // or each page of 256 bytes reads 4,096
#endif
}

// The buffer must hold what the receiver says while the card is being read.
void beginReceiver() {
#if defined(ARDUINO_ARCH_ESP32)
    Serial1.setRxBufferSize(1024);
    Serial1.begin(9600, SERIAL_8N1, 32, 33); // RX, TX
#elif defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
    Serial1.setFIFOSize(1024);
    Serial1.begin(9600); // RX is GP1
#else
    Serial1.begin(9600);
#endif
}

void setup() {
    Serial.begin(115200);
    beginReceiver();
    openMap();
    if (guide.begin(mapFile, Serial1))
        guide.go(DESTINATION_LAT, DESTINATION_LON);
}

void loop() {
    if (guide.update())
        Serial.println(guide.text());
}
