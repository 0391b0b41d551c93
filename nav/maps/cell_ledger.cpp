#include "nav/maps/cell_ledger.h"

namespace triptych::nav {
namespace {

double informationOf(const CellLedger::Entry& entry) {
  return 1 / std::max(entry.variance_ratio, 1e-6);
}

double toldBy(double information) {
  return information / (1 + information);
}

}  // namespace

std::vector<double> CellLedger::sharesOf(const std::vector<Entry>& entries) const {
  std::map<Cell, double> added;
  std::vector<double> shares;
  for (const Entry& entry : entries) {
    const Cell cell = cellOf(entry.position, cell_m_);
    const auto spent = spent_.find(cell);
    const double before = added[cell] + (spent == spent_.end() ? 0 : spent->second);
    shares.push_back((toldBy(before + informationOf(entry)) - toldBy(before)) / toldBy(informationOf(entry)));
    added[cell] += informationOf(entry);
  }
  return shares;
}

void CellLedger::spend(const std::vector<Entry>& entries) {
  for (const Entry& entry : entries) spent_[cellOf(entry.position, cell_m_)] += informationOf(entry);
}

void CellLedger::follow(double variance) {
  if (variance > 4 * least_variance_) spent_.clear();
  least_variance_ = spent_.empty() ? std::numeric_limits<double>::infinity() : std::min(least_variance_, variance);
}

}  // namespace triptych::nav
