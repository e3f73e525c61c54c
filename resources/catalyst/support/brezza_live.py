"""Streams the states that Brezza sends to a ParaView, which may join, leave and come back."""

import os

from paraview import servermanager, simple
from paraview.modules.vtkRemotingLive import vtkLiveInsituLink
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from brezza_channel import Channel, Message

RETRY_SECONDS = 0.25


class Stream:
    def __init__(self, channel: Channel, address: str) -> None:
        self._channel = channel
        self._state = ""
        self._producer = simple.PVTrivialProducer(registrationName="grid")
        self._producer.GetClientSideObject().SetOutput(vtkUnstructuredGrid())
        host, port = address.split(":")
        self._link = vtkLiveInsituLink()
        self._link.SetHostname(host)
        self._link.SetInsituPort(int(port))
        self._link.SetProcessType(vtkLiveInsituLink.INSITU)

    def _report(self, state: str) -> None:
        if state != self._state:
            self._state = state
            self._channel.reply(state)

    def connect(self) -> bool:
        """Makes one attempt, unless the link is up."""
        connected = bool(self._link.Initialize(servermanager.ProxyManager().SMProxyManager))
        self._report("connected" if connected else "waiting")
        return connected

    def send(self, message: Message) -> None:
        self._producer.GetClientSideObject().SetOutput(message.grid, message.time)
        self._producer.MarkModified(self._producer)
        while True:
            # ParaView's changes arrive here, and may add filters that run on this side.
            self._link.InsituUpdate(message.time, message.step)
            for source in simple.GetSources().values():
                source.UpdatePipeline(message.time)
            self._link.InsituPostProcess(message.time, message.step)
            if not self._link.GetSimulationPaused():
                return
            self._report("paused")
            if self._link.WaitForLiveChange():
                return


def stream(channel: Channel, address: str) -> None:
    live = Stream(channel, address)
    live.connect()
    # Frames may be dropped, so where cores are short the solver comes first.
    os.nice(10)
    while True:
        live.connect()
        if not channel.has_message(RETRY_SECONDS):
            continue
        message = channel.receive()
        if message.word == "end":
            return
        if live.connect():
            live.send(message)
            live.connect()
        channel.reply("done")
