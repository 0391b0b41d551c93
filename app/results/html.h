#pragma once

#include <string>
#include <vector>

/// The parts of a report. Text is escaped; `content` and `body` are HTML already.
namespace triptych::app {

using HtmlRow = std::vector<std::string>;

/// Text made safe for HTML or SVG, in content or in an attribute.
std::string escapeHtml(std::string_view text);

/// These three are empty if there is nothing to show.
std::string htmlTable(const HtmlRow& header, const std::vector<HtmlRow>& rows);
std::string htmlList(const std::vector<std::string>& sentences);
std::string htmlSection(const std::string& title, const std::string& content);

std::string htmlPage(const std::string& title, const std::string& body);

}  // namespace triptych::app
