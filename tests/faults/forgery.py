"""Images that are changed and then given true checksums, so that only their structure is wrong."""

from scopenav.image.container import Container, assemble
from scopenav.image.file import Image
from scopenav.image.parameters import Parameters


def with_sections(image, **changed):
    container = Container.of(image)
    sections = {tag: container.section(tag) for tag in container.sections} | changed
    return assemble(sections, container.page_size, Image.of(image).flags)


def with_parameters(image, **changed):
    parameters = Parameters.unpack(Container.of(image).section("PARM"))
    return with_sections(image, PARM=Parameters(**vars(parameters) | changed).pack())


def forged(image, tag, rng):
    """Flips one bit of a section, or now and then replaces a byte."""
    section = bytearray(Container.of(image).section(tag))
    at = rng.randrange(len(section.rstrip(b"\0")) or 1)
    section[at] ^= 1 << rng.randrange(8) if rng.random() < 0.8 else rng.randrange(1, 256)
    return with_sections(image, **{tag: bytes(section)})
