#include "space/config/flow_config.hpp"

#include "space/config/keys.hpp"
#include "space/runfile/run_reader.hpp"
#include "storage/frame_choice.hpp"
#include "storage/signal_entry.hpp"
#include "support/notice.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

const Tensor shear_pattern{{0, 1, 0}, {0, 0, 0}, {0, 0, 0}};

Tensor read_gradient(const Section& flow) {
  const std::vector<std::vector<double>> rows = flow.rows("gradient", 3, 3);
  Tensor gradient;
  for (Index i = 0; i < 3; ++i) gradient.row(i) = Vector::Map(rows[i].data());
  // Thirds that were typed with a few digits need not add up exactly.
  if (std::abs(gradient.trace()) > 1e-5 * gradient.norm())
    flow.refuse("gradient",
                fmt::format("has the trace {:g}, but a fluid that keeps its volume needs 0",
                            gradient.trace()));
  return gradient - gradient.trace() / 3 * Tensor::Identity();
}

double read_size(const Section& flow, const std::string& key) {
  return flow.between(key, 1e-12, 1e12);
}

void read_rate(const Section& section, Problem& problem) {
  section.allow({"type", "rate", "stress"});
  const bool has_stress = section.has("stress");
  if (has_stress && section.has("rate")) section.refuse("stress", "cannot be given beside rate");
  problem.flow.rate = read_varying(section, has_stress ? "stress" : "rate");
  if (has_stress) problem.flow.pattern /= problem.viscosity;
}

void read_channel(const Section& section, bool is_tube, Problem& problem) {
  if (is_tube) {
    section.allow({"type", "length", "radius", "flow_rate", "pressure_drop"});
    const double width = 2 * read_size(section, "radius");
    problem.domain = {Domain::tube, {read_size(section, "length"), width, width}};
  } else {
    section.allow({"type", "length", "width", "height", "flow_rate", "pressure_drop"});
    problem.domain = {
        Domain::duct,
        {read_size(section, "length"), read_size(section, "width"), read_size(section, "height")}};
  }
  const bool has_drop = problem.flow.has_pressure_drop = section.has("pressure_drop");
  if (has_drop == section.has("flow_rate"))
    section.refuse(has_drop ? "pressure_drop" : "", has_drop
                                                        ? "cannot be given beside flow_rate"
                                                        : "needs a flow_rate or a pressure_drop");
  problem.flow.rate = read_varying(section, has_drop ? "pressure_drop" : "flow_rate");
}

void read_box(const Section& section, Problem& problem) {
  for (const char* key : {"flow_rate", "pressure_drop"}) {
    if (section.has(key)) section.refuse(key, "needs a wall; give a periodic_box a mean_velocity");
  }
  section.allow({"type", "box", "shear_rate", "mean_velocity", "row_offset"});
  const Vector size = read_vector(section, "box");
  if (size.minCoeff() < 1e-12 || size.maxCoeff() > 1e12)
    section.refuse("box", "must be three positive lengths, from 1e-12 to 1e12");
  problem.domain = {Domain::box, size,
                    section.has("row_offset") ? section.number("row_offset") : 0};
  if (section.has("shear_rate")) {
    problem.flow.pattern = shear_pattern;
    problem.flow.rate = read_varying(section, "shear_rate");
  }
  for (std::size_t a = 0; a < 3 && section.has("mean_velocity"); ++a)
    problem.flow.stream[a] = read_varying(section.triple("mean_velocity"), std::to_string(a));
}

}  // namespace

void read_flow(const Section& section, Problem& problem) {
  const std::vector<std::string> types{"quiescent",     "shear",       "extensional",
                                       "linear",        "wall_shear",  "periodic_tube",
                                       "periodic_duct", "periodic_box"};
  const std::string word = lower_case(section.word("type"));
  for (const char* plane : {"parabolic", "vortex", "taylor_green", "couette", "channel", "walls",
                            "periodic_channel", "periodic_cell"}) {
    if (word == plane) {
      section.refuse("type", fmt::format("{} belongs to two dimensions. In three, use {}", word,
                                         fmt::join(types, ", ")));
    }
  }
  const std::string type = section.choice("type", types);
  if (type == "quiescent") return section.allow({"type"});
  if (type == "periodic_box") return read_box(section, problem);
  if (type.starts_with("periodic")) return read_channel(section, type == "periodic_tube", problem);
  if (type == "linear") {
    section.allow({"type", "gradient", "rate"});
    problem.flow.pattern = read_gradient(section);
    if (section.has("rate")) problem.flow.rate = read_varying(section, "rate");
    return;
  }
  if (type == "wall_shear") problem.domain.kind = Domain::wall;
  problem.flow.pattern =
      type == "extensional" ? Tensor(Vector(1, -1, 0).asDiagonal()) : shear_pattern;
  read_rate(section, problem);
}

void take_over_box_offset(const Section& root) {
  const Section flow = root.section("flow");
  if (flow.has("row_offset") || !flow.has("box")) return;
  for (const Kind kind : all_kinds) {
    if (!root.has(group_of(kind)) || root.is_empty_list(group_of(kind))) continue;
    for (const Section& entry : root.list(group_of(kind))) {
      if (!entry.has("file") || !is_run(entry.path("file"))) continue;
      const RunReader run(entry.path("file"));
      const std::vector<double> offsets = run.over_time("row_offset");
      if (offsets.empty()) continue;
      const double offset =
          offsets[frame_at(entry.whole_number("frame", -1), offsets.size(), run.path().string())];
      if (offset == 0) return;
      return notice(
          "the rows of boxes keep the offset of {:.4g} that they had in the particles' run; "
          "flow.row_offset sets another",
          flow.number("row_offset", offset));
    }
  }
}

}  // namespace mlarm::space
