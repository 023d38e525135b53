"""Estimates of the time that a query waits for its reads, as the drivers in device/ make them."""

from dataclasses import dataclass

from ..base.stats import Stats


@dataclass(frozen=True)
class Storage:
    name: str
    clock_hz: int
    """Of an SPI bus with one data line."""
    wait_us: int
    """For each command."""
    command_bytes: int
    block_bytes: int | None
    """What one command always transfers; None if it transfers just the page."""

    def milliseconds(self, stats: Stats) -> float:
        page_bytes = stats.bytes_read // max(stats.page_reads, 1)
        block_bytes = self.block_bytes or page_bytes or 1
        commands = stats.page_reads * -(-page_bytes // block_bytes)
        transfer_s = 8 * (self.command_bytes + block_bytes) / self.clock_hz
        return round(commands * (self.wait_us / 1e3 + transfer_s * 1e3), 2)

    def assumptions(self) -> str:
        unit = f"a {self.block_bytes}-byte block" if self.block_bytes else "one page"
        return (
            f"{self.name}: one line at {self.clock_hz / 1e6:g} MHz. Each read takes "
            f"{self.wait_us} us, {self.command_bytes} bytes of overhead and {unit}."
        )


STORAGES = {
    # An opcode and three bytes of address. The chip does not wait, but its driver does.
    "spi_nor_ms": Storage("SPI NOR", 20_000_000, 5, 4, None),
    # Six bytes of command, a response, a start token and two of CRC. Cards differ widely in wait.
    "sd_ms": Storage("SD", 20_000_000, 500, 10, 512),
}
