#include "app/results/html.h"

#include <fmt/core.h>

namespace triptych::app {
namespace {

constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; max-width: 860px; margin: 2em auto; padding: 0 1em }
h1 { margin-bottom: 0 } h2 { margin-top: 1.8em; font-size: 1.15em } small { color: #66737f }
table { border-collapse: collapse; width: 100% }
td, th { text-align: left; padding: .3em 1em .3em 0; border-bottom: 1px solid #e1e6ea; vertical-align: top }
svg { width: 100%; max-height: 90vh; font-size: 12px } svg path { stroke: #e1e6ea }
polyline { fill: none; stroke-width: 2; vector-effect: non-scaling-stroke }
.grid { display: grid; grid-template-columns: repeat(3, 1fr) } .grid polyline { stroke-width: 1.4 }
.legend { margin: 1em 0 0; font-size: 13px } .legend span { margin-right: 1.4em; white-space: nowrap }
.legend i { display: inline-block; width: 1.8em; margin-right: .4em; vertical-align: middle })";

}  // namespace

std::string escapeHtml(std::string_view text) {
  std::string safe;
  for (const char c : text)
    safe +=
        std::string_view("&<>\"'").find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("&#{};", int{c});
  return safe;
}

std::string htmlTable(const HtmlRow& header, const std::vector<HtmlRow>& rows) {
  const auto line = [](const HtmlRow& row, const char* tag) {
    std::string html;
    for (const std::string& cell : row) html += fmt::format("<{0}>{1}</{0}>", tag, escapeHtml(cell));
    return row.empty() ? "" : "<tr>" + html + "</tr>\n";
  };
  std::string html;
  for (const HtmlRow& row : rows) html += line(row, "td");
  return rows.empty() ? "" : "<table>" + line(header, "th") + html + "</table>";
}

std::string htmlList(const std::vector<std::string>& sentences) {
  std::string html;
  for (const std::string& sentence : sentences) html += "<li>" + escapeHtml(sentence) + "</li>\n";
  return html.empty() ? "" : "<ul>" + html + "</ul>";
}

std::string htmlSection(const std::string& title, const std::string& content) {
  return content.empty() ? "" : fmt::format("<h2>{}</h2>\n{}\n", escapeHtml(title), content);
}

std::string htmlPage(const std::string& title, const std::string& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1><small>Triptych {2}</small>
{3}</body></html>
)",
                     escapeHtml(title), kStyle, TRIPTYCH_VERSION, body);
}

}  // namespace triptych::app
