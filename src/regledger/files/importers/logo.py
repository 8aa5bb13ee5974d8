"""Imports the logo for a network's documents."""

import base64

from regledger.errors import BadValue, UnreadableFile, said
from regledger.events import LogoSet
from regledger.events.images import read_image
from regledger.files.importers.base import Job
from regledger.words import say


def read(job: Job) -> None:
    network, file = job.required_network(), job.reader.file
    try:
        image = read_image(base64.b64encode(file.content).decode())
    except BadValue as error:
        raise UnreadableFile("{file}: {cause}.", file=file.name, cause=said(error)) from None
    job.offer(LogoSet, {"image": image}, job.day, say("the whole file"), stream=network.id)
