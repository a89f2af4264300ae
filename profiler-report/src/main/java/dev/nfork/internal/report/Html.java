package dev.nfork.internal.report;

import java.util.List;

/** A page that needs no other file, and has no script. Text goes in only through {@link #text}. */
final class Html {
  private static final String STYLE =
      """
      :root { color-scheme: light dark; --accent: #d9480f; --line: #8884; --soft: #8881; }
      body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
      h1 { margin-bottom: 0; } h2 { margin-top: 2rem; } h3 { margin: 0; }
      section { border: 1px solid var(--line); border-radius: 6px; padding: 1rem; margin: 1rem 0; }
      table { border-collapse: collapse; } th { text-align: left; }
      td, th { padding: .15rem 1rem .15rem 0; overflow-wrap: anywhere; }
      dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1rem; }
      dt { font-weight: 600; } dd { margin: 0; overflow-wrap: anywhere; } li { margin: .4rem 0; }
      svg { max-width: 100%; } svg text { fill: currentColor; font-size: 12px; }
      pre { background: var(--soft); padding: .5rem 0; overflow-x: auto; font-size: 13px; }
      pre span { display: block; padding: 0 .5rem; } pre .hot { background: #d9480f33; }
      pre b { color: var(--accent); } a { color: var(--accent); }
      """;

  private final StringBuilder page = new StringBuilder();

  Html(String title) {
    markup("<!doctype html><html lang=\"en\"><meta charset=\"utf-8\">");
    markup("<meta name=\"viewport\" content=\"width=device-width\">");
    markup(
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src"
            + " 'unsafe-inline'\">");
    element("title", title).markup("<style>" + STYLE + "</style>\n").element("h1", title);
  }

  static String escaped(String text) {
    return Terminal.plain(text.replace("\t", "    "))
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  Html markup(String trusted) {
    page.append(trusted);
    return this;
  }

  Html text(String text) {
    return markup(escaped(text));
  }

  Html element(String tag, String text) {
    return markup("<" + tag + ">").text(text).markup("</" + tag + ">\n");
  }

  Html table(List<String> heads, List<List<String>> rows) {
    markup("<table><tr>");
    heads.forEach(head -> element("th", head));
    for (List<String> row : rows) {
      markup("<tr>");
      row.forEach(cell -> element("td", cell));
    }
    return markup("</table>");
  }

  String finish() {
    return page + "</html>\n";
  }
}
