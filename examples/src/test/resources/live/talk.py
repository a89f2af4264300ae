"""An echo server, and a client that keeps talking to it on many connections at once."""
import asyncio, os, sys, time

PATIENCE = 180


async def echo(reader, writer):
    while line := await reader.readline():
        writer.write(sys.argv[2].encode() + b" " + line)


async def serve():
    server = await asyncio.start_server(echo, "0.0.0.0", 80, backlog=512)
    print("Ready", flush=True)
    await server.serve_forever()


async def ask(reader, writer, number):
    writer.write(b"%d\n" % number)
    name, echoed = (await asyncio.wait_for(reader.readline(), PATIENCE)).split()
    assert int(echoed) == number
    return name.decode()


async def keep(reader, writer, name):
    """Talks until the file 'enough' is there, and once more after that."""
    deadline = time.time() + 4 * PATIENCE
    for number in range(1, 10**9):
        is_last = os.path.exists("enough") or time.time() > deadline
        assert await ask(reader, writer, number) == name
        if is_last:
            return
        await asyncio.sleep(0.2)


async def hold(host, count):
    connections = [await asyncio.open_connection(host, 80) for _ in range(count)]
    names = [await ask(*connection, 0) for connection in connections]
    print("before", *names, flush=True)
    ends = await asyncio.gather(
        *(keep(*connection, name) for connection, name in zip(connections, names)), return_exceptions=True)
    print("kept", ends.count(None), *{repr(end) for end in ends if end}, flush=True)


asyncio.run(serve() if sys.argv[1] == "serve" else hold(sys.argv[2], int(sys.argv[3])))
