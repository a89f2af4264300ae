package dev.nfork.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.nfork.Prefix;
import java.util.List;
import org.junit.jupiter.api.Test;

class SettingTypeTest {
  private enum Mode {
    DIRECT_RETURN,
    GRE
  }

  @Test
  void readsTruthValuesInAnyCase() {
    assertThat(SettingType.BOOLEAN.parse(" Yes ")).isTrue();
    assertThat(SettingType.BOOLEAN.parse("OFF")).isFalse();
    assertRefuses(SettingType.BOOLEAN, "1", "'1' is not true or false");
  }

  @Test
  void rangesIncludeBothEnds() {
    assertThat(SettingType.COUNT.parse("1")).isEqualTo(1);
    assertThat(SettingType.COUNT.parse("1Gi")).isEqualTo(1 << 30);
    assertRefuses(SettingType.COUNT, "0", "between 1 and");
    assertRefuses(SettingType.INT, "2Gi", "and 2147483647");
    assertRefuses(SettingType.POSITIVE_DURATION, "0s", "longer than 0");
  }

  @Test
  void aWrongChoiceListsTheRightOnes() {
    SettingType<Mode> mode = SettingType.oneOf(Mode.values());

    assertThat(mode.parse("direct-return")).isEqualTo(Mode.DIRECT_RETURN);
    assertThat(mode.parse("DIRECT_RETURN")).isEqualTo(Mode.DIRECT_RETURN);
    assertRefuses(mode, "ipip", "'ipip' is not one of direct-return, gre");
  }

  @Test
  void listsSkipEmptyItemsAndNameAWrongOne() {
    SettingType<List<Prefix>> prefixes = SettingType.listOf(SettingType.PREFIX);

    assertThat(prefixes.parse("")).isEmpty();
    assertThat(prefixes.parse("10.0.0.0/8, ,::1,"))
        .containsExactly(Prefix.parse("10.0.0.0/8"), Prefix.parse("::1"));
    assertRefuses(prefixes, "10.0.0.1, 10.0.0", "'10.0.0' is not an IP address");
  }

  private static void assertRefuses(SettingType<?> type, String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> type.parse(text))
        .withMessageContaining(message);
  }
}
