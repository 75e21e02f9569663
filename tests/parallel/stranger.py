"""A client without the run's key, for the tests' own brokers: `python stranger.py ADDRESS PORT...`.

It speaks SCOOP's protocol to each port, in the clear and with a key of its own, and prints how many of its
sockets heard anything. Whoever unpickles one of its messages makes the folder `unpickled`.
"""

import os
import pickle
import sys
from contextlib import suppress
from itertools import product

import zmq
from scoop.broker.brokerzmq import INIT, REQUEST


class Marker:
    def __reduce__(self):
        return os.makedirs, (os.path.abspath("unpickled"), 0o700, True)


def main(address, *ports):
    context, poller, marker = zmq.Context(), zmq.Poller(), pickle.dumps(Marker())
    for port, kind, curve in product(ports, [zmq.DEALER, zmq.SUB], [False, True]):
        socket = context.socket(kind)
        if curve:
            socket.curve_publickey, socket.curve_secretkey = zmq.curve_keypair()
            socket.curve_serverkey = os.environ.get("PUBLIC_KEY", "").encode() or zmq.curve_keypair()[0]
        socket.connect(f"tcp://{address}:{port}")
        poller.register(socket, zmq.POLLIN)
        if kind == zmq.SUB:
            socket.subscribe(b"")
            continue
        with suppress(zmq.Again):  # refused already
            for message in [REQUEST], [INIT, marker]:
                socket.send_multipart(message, zmq.NOBLOCK)
    print(len(poller.poll(1500)))
    context.destroy(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
