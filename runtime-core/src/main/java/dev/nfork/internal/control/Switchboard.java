package dev.nfork.internal.control;

import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.Task;
import java.util.ArrayList;
import java.util.List;

/** One core's observer in a run with a control socket, into which commands plug their own. */
final class Switchboard implements Observer {
  final Core core;
  private final List<Observer> plugged = new ArrayList<>();
  private volatile Observer all = Observer.NONE;

  Switchboard(Core core) {
    this.core = core;
  }

  synchronized void plug(Observer observer) {
    plugged.add(observer);
    all = plugged.stream().reduce(Observer.NONE, Observer::and);
  }

  synchronized void unplug(Observer observer) {
    plugged.remove(observer);
    all = plugged.stream().reduce(Observer.NONE, Observer::and);
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    all.burst(packets, count);
  }

  @Override
  public void attempting(int position, PacketBuffer packet, Visit<?> visit) {
    all.attempting(position, packet, visit);
  }

  @Override
  public void attempted(int position, PacketBuffer packet, Visit<?> visit) {
    all.attempted(position, packet, visit);
  }

  @Override
  public void attemptingTask() {
    all.attemptingTask();
  }

  @Override
  public void settled(int first, int end) {
    all.settled(first, end);
  }

  @Override
  public void settled(Task task, int number, byte[] state) {
    all.settled(task, number, state);
  }

  @Override
  public void leaving(int position, PacketBuffer packet) {
    all.leaving(position, packet);
  }
}
