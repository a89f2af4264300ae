package dev.nfork.internal.processor.validate;

import dev.nfork.NetworkFunction;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.rss.Nic;
import dev.nfork.internal.rss.RssVerdict;
import dev.nfork.internal.rss.SetDeclaration;
import java.util.List;
import java.util.Optional;

/** The NICs that an NF names exist. One that cannot steer its packet sets earns a warning. */
final class NicRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    String[] names = nf.annotation().nics();
    Place place = Place.of(nf.type(), NetworkFunction.class).member("nics");
    List<String> ports =
        nf.annotation().ports().length == 0 ? List.of("any") : List.of(nf.annotation().ports());
    List<SetDeclaration> sets =
        nf.packetSets().stream()
            .map(
                set ->
                    new SetDeclaration(
                        List.of(set.fields()),
                        List.of(set.ports()),
                        List.of(set.protocols()),
                        set.symmetric(),
                        set.icmpErrors()))
            .toList();
    for (int i = 0; i < names.length; i++) {
      Optional<RssVerdict> verdict =
          Nic.named(names[i]).map(nic -> RssVerdict.of(nic, sets, ports));
      if (verdict.isEmpty()) {
        problems.error(place.item(i), Problems.unknown("NIC", names[i], Nic.ids()));
      } else if (!verdict.get().nicSteers()) {
        problems.warning(place.item(i), verdict.get().whyNot());
      }
    }
  }
}
