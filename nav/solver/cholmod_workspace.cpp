#include "nav/solver/cholmod_workspace.h"

#include <new>

#include <dlfcn.h>

namespace triptych::nav {
namespace {

/// Calls a function of a library that the system's CHOLMOD or BLAS may have brought in.
void callIfLoaded(const char* name, int argument) {
  if (void* function = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(function)(argument);
}

}  // namespace

CholmodWorkspace::CholmodWorkspace() {
  [[maybe_unused]] static const bool kIsBlasSerial = [] {
    callIfLoaded("openblas_set_num_threads", 1);
    return true;
  }();
  cholmod_start(&common_);
  common_.print = 0;
  common_.nmethods = 1;
}

CholmodWorkspace::~CholmodWorkspace() {
  cholmod_free_factor(&factor_, &common_);
  cholmod_finish(&common_);
}

cholmod_sparse CholmodWorkspace::lowerTriangle(std::span<const int> starts, std::span<const int> rows,
                                               std::span<const double> values) {
  // CHOLMOD only reads them.
  return {.nrow = starts.size() - 1,
          .ncol = starts.size() - 1,
          .nzmax = rows.size(),
          .p = const_cast<int*>(starts.data()),
          .i = const_cast<int*>(rows.data()),
          .x = const_cast<double*>(values.data()),
          .stype = -1,
          .itype = CHOLMOD_INT,
          .xtype = values.empty() ? CHOLMOD_PATTERN : CHOLMOD_REAL,
          .dtype = CHOLMOD_DOUBLE,
          .sorted = 1,
          .packed = 1};
}

const cholmod_factor& CholmodWorkspace::analyse(cholmod_sparse& matrix) {
  factor_ = cholmod_analyze(&matrix, &common_);
  if (factor_ == nullptr) throw std::bad_alloc();
  return *factor_;
}

bool CholmodWorkspace::factorise(cholmod_sparse& matrix) {
  // It would start four threads of its own, which gain nothing here and spin between its calls.
  callIfLoaded("omp_set_max_active_levels", 0);
  cholmod_factorize(&matrix, factor_, &common_);
  if (common_.status < CHOLMOD_OK) throw std::bad_alloc();
  return factor_->minor == factor_->n;
}

}  // namespace triptych::nav
