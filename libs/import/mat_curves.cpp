#include <matio.h>

#include <memory>

#include "import/table_curves.hpp"
#include "storage/hdf5_turn.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// Matio reports some damage only to its log.
thread_local bool matio_complained = false;

/// The message is const in newer versions of matio.
template <typename Letter>
void hear_matio(int level, Letter* /*message*/) {
  if (level != MATIO_LOG_LEVEL_MESSAGE && level != MATIO_LOG_LEVEL_DEBUG) matio_complained = true;
}

bool is_table(const matvar_t& variable) {
  return (variable.class_type == MAT_C_DOUBLE || variable.class_type == MAT_C_SINGLE) &&
         variable.isComplex == 0 && variable.name != nullptr && variable.rank == 2 &&
         variable.dims != nullptr && double(variable.dims[0]) * double(variable.dims[1]) >= 6;
}

std::vector<std::string> table_names(mat_t* mat) {
  constexpr int most_variables = 10'000;
  std::vector<std::string> tables;
  for (int count = 0; count < most_variables; ++count) {
    const MatVariable variable(Mat_VarReadNextInfo(mat), Mat_VarFree);
    if (!variable) break;
    if (is_table(*variable)) tables.emplace_back(variable->name);
  }
  return tables;
}

/// Matio fills in what a file lacks. In version 5, each element starts with its type and length.
void check_whole(std::string_view bytes, const std::string& file) {
  constexpr std::size_t header = 128;
  const bool big_endian = bytes.size() >= header && bytes[header - 2] == 'M';
  std::size_t at = header;
  while (at + 8 <= bytes.size()) {
    std::size_t length = 0;
    for (std::size_t k = 0; k < 4; ++k) {
      length = length << 8U | std::uint8_t(bytes[at + (big_endian ? 4 + k : 7 - k)]);
    }
    at += 8 + length;
  }
  if (at > bytes.size()) throw InputError("{}: cut short at byte {} of {}", file, bytes.size(), at);
}

}  // namespace

std::vector<PointList> read_mat_curves(const Path& path, const CurveChoice& choice) {
  const std::string file = path.string();
  const std::string bytes = read_bytes(path);
  const Hdf5Turn turn;  // version 7.3 is HDF5
  Mat_LogInitFunc("mlarm", hear_matio);
  const std::unique_ptr<mat_t, decltype(&Mat_Close)> mat(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                         Mat_Close);
  if (!mat) throw InputError("{}: not a MATLAB file, or cut short", file);
  if (Mat_GetVersion(mat.get()) == MAT_FT_MAT5) check_whole(bytes, file);
  const std::string name = chosen_variable(table_names(mat.get()), file, choice);
  matio_complained = false;
  const MatVariable info(Mat_VarReadInfo(mat.get(), name.c_str()), Mat_VarFree);
  const bool readable = info && is_table(*info);
  if (readable && double(info->dims[0]) * double(info->dims[1]) > most_file_numbers) {
    throw InputError("{}: {} has more than the limit of {} numbers", file, name, most_file_numbers);
  }
  const MatVariable table(readable ? Mat_VarRead(mat.get(), name.c_str()) : nullptr, Mat_VarFree);
  if (!table || table->data == nullptr || matio_complained ||
      table->nbytes != table->dims[0] * table->dims[1] * Mat_SizeOfClass(table->class_type)) {
    throw InputError("{}: {} is damaged or cut short", file, name);
  }
  const auto rows = Index(table->dims[0]);
  const auto columns = Index(table->dims[1]);
  if (table->class_type == MAT_C_DOUBLE) {
    return curves_in_table(
        Eigen::MatrixXd::Map(static_cast<const double*>(table->data), rows, columns), file, choice);
  }
  return curves_in_table(
      Eigen::MatrixXf::Map(static_cast<const float*>(table->data), rows, columns).cast<double>(),
      file, choice);
}

}  // namespace mlarm
