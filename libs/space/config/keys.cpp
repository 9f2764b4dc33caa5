#include "space/config/keys.hpp"

namespace mlarm::space {

void allow_keys(const Section& section, const std::vector<std::string>& known) {
  static const std::map<std::string, std::string> advice{
      {"reduced_area", "use reduced_volume"},
      {"perimeter", "use radius, that of a sphere of the same volume"},
      {"angle", "use axis, which says where the shape's own z axis points"},
      {"polygon", "use file, with a mesh"},
      {"smoothing", "a mesh is fitted without it"},
      {"points", "the run chooses a degree, and numerics.degree fixes it"},
      {"interaction_points", "use numerics.degree"},
      {"area_fraction", "use volume_fraction"},
      {"vesicle", "give its keys in each entry of vesicles, with radius and reduced_volume"},
      {"order", "the run chooses it, and time.tolerance sets the accuracy"},
      {"tracers", "'analyze field' gives the flow"},
      {"adhesion", "particles do not adhere"},
      {"roughness", "particles are smooth"}};
  for (const std::string& key : section.keys()) {
    if (advice.contains(key) && std::ranges::find(known, key) == known.end())
      section.refuse(key, "belongs to two dimensions. In three, " + advice.at(key));
  }
  section.allow(known);
}

Vector read_vector(const Section& section, const std::string& key,
                   const std::optional<Vector>& otherwise) {
  if (otherwise && !section.has(key)) return *otherwise;
  if (section.is_list(key) && section.numbers(key).size() == 2)
    section.refuse(key, "has two numbers, but in three dimensions it needs three, as in [x, y, z]");
  return Vector::Map(section.numbers(key, 3).data());
}

Vector read_direction(const Section& section, const std::string& key, const Vector& otherwise) {
  const Vector direction = read_vector(section, key, otherwise);
  if (direction.isZero(0)) section.refuse(key, "must not be [0, 0, 0]");
  return direction.stableNormalized();
}

double read_at_least_zero(const Section& section, const std::string& key, double otherwise) {
  const double number = section.number(key, otherwise);
  if (number < 0) section.refuse(key, fmt::format("must not be negative, but is {}", number));
  return number;
}

}  // namespace mlarm::space
