#include "model/data_set.hpp"

#include "runfile/state_io.hpp"

namespace mlarm {

DataSet::DataSet(const Path& path) : file_(path, Hdf5File::Mode::read) {
  file_.expect_format(data_set_format, data_set_version);
  kind_ = file_.text("kind");
  checksum_ = file_.text("checksum");
  reduced_area_ = file_.number<double>("reduced_area");
  roles_ = file_.read<std::int64_t>("role");
  if (file_.extent("shapes")[0] != size()) file_.damaged("'shapes' and 'role' differ in length");
  if (with_role(Role::training).size() < 2 || with_role(Role::held_out).empty()) {
    file_.damaged("it needs both training and held-out shapes");
  }
}

double DataSet::reduced_area_spread() const {
  return file_.has_attribute("reduced_area_spread") ? file_.number<double>("reduced_area_spread")
                                                    : 0;
}

std::vector<Curve> DataSet::shapes() const { return read_fields(file_, "shapes"); }

Rows DataSet::labels(const LabelLayout& layout, std::size_t slice) const {
  const std::string name = "labels/" + layout.name;
  if (file_.extent(name) != Extent{layout.slices, size(), layout.width}) {
    file_.damaged("'" + name + "' has the wrong size");
  }
  const auto values = file_.read_part<float>(name, {slice, 0, 0}, {1, size(), layout.width});
  const Eigen::Map<const Rows> rows(values.data(), Index(size()), Index(layout.width));
  if (!rows.allFinite()) file_.damaged("'" + name + "' has values that are not finite");
  return rows;
}

std::vector<Index> DataSet::with_role(Role role) const {
  std::vector<Index> indices;
  for (std::size_t i = 0; i < size(); ++i) {
    if (roles_[i] == std::int64_t(role)) indices.push_back(Index(i));
  }
  return indices;
}

}  // namespace mlarm
