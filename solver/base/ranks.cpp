#include "solver/base/ranks.hpp"

#include <omp.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <map>
#include <numeric>
#include <thread>
#include <utility>

#include "solver/base/communicator.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/mpi_start.hpp"
#include "solver/base/simd.hpp"

namespace brezza::ranks {
namespace {

struct Team {
  int count = 1;
  int index = 0;
  int on_this_machine = 1;
  MPI_Comm work = MPI_COMM_SELF;
  MPI_Comm failures = MPI_COMM_SELF;
  MPI_Op operation = MPI_OP_NULL;
  JoinBytes join = nullptr;  ///< of the reduction in hand
  Traffic traffic;
};

thread_local Team team;

void form_team(MPI_Comm members) {
  team.work = members;
  MPI_Comm_size(members, &team.count);
  MPI_Comm_rank(members, &team.index);
  MPI_Comm_dup(members, &team.failures);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(members, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &team.on_this_machine);
  MPI_Comm_free(&machine);
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
void apply_join(void* earlier, void* later, int* items, MPI_Datatype* type) {
  int bytes = 0;
  MPI_Type_size(*type, &bytes);
  for (std::ptrdiff_t item = 0; item < *items; ++item)
    team.join(static_cast<const char*>(earlier) + item * bytes, static_cast<char*>(later) + item * bytes);
}

}  // namespace

void join() {
  if (!start_mpi_job()) return;
  form_team(MPI_COMM_WORLD);
  MPI_Op_create(apply_join, 0, &team.operation);
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / team.on_this_machine;
    omp_set_num_threads(std::clamp(share, 1, omp_get_max_threads()));
  }
  if (least(lanes) != most(lanes))
    throw InputError({}, "the ranks' processors have vectors of different widths: use machines of one kind");
}

bool keep_first(long most) {
  if (most >= team.count) return true;
  const bool stays = team.index < most;
  MPI_Comm members = MPI_COMM_NULL;
  MPI_Comm_split(team.work, stays ? 0 : 1, team.index, &members);
  form_team(members);
  return stays;
}

int count() {
  return team.count;
}

int index() {
  return team.index;
}

int on_this_machine() {
  return team.on_this_machine;
}

Traffic& traffic() {
  return team.traffic;
}

MPI_Comm communicator() {
  return team.work;
}

MPI_Datatype item_type(std::size_t bytes) {
  thread_local std::map<std::size_t, MPI_Datatype> types;
  const auto [entry, is_new] = types.try_emplace(bytes);
  if (is_new) {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &entry->second);
    MPI_Type_commit(&entry->second);
  }
  return entry->second;
}

void join_bytes(void* items, std::size_t item_bytes, std::size_t items_count, JoinBytes join) {
  if (items_count == 0) return;
  team.join = join;
  ++team.traffic.reductions;
  MPI_Allreduce(MPI_IN_PLACE, items, static_cast<int>(items_count), item_type(item_bytes), team.operation,
                team.work);
}

void broadcast_bytes(int rank, void* data, std::size_t bytes) {
  ++team.traffic.reductions;
  MPI_Bcast(data, static_cast<int>(bytes), MPI_BYTE, rank, team.work);
}

std::string from(int rank, std::string text) {
  text.resize(from(rank, text.size()));
  if (are_several()) broadcast_bytes(rank, text.data(), text.size());
  return text;
}

void add_to_each(const std::vector<double*>& numbers) {
  std::vector<double> sums(numbers.size());
  std::ranges::transform(numbers, sums.begin(), [](const double* number) { return *number; });
  add_each(sums);
  for (std::size_t i = 0; i < sums.size(); ++i) *numbers[i] = sums[i];
}

int with_most(double value) {
  const double greatest = most(value);
  return least(value < greatest ? count() - 1 : index());
}

std::optional<std::string> first_text(const std::optional<std::string>& text) {
  const int first = least(text ? index() : count());
  return first < count() ? std::optional(from(first, text.value_or(""))) : std::nullopt;
}

Offsets offsets(long own_items) {
  Offsets starts(count() + 1, own_items);
  starts[0] = 0;
  if (!are_several()) return starts;
  ++team.traffic.reductions;
  MPI_Allgather(&own_items, 1, MPI_LONG, &starts[1], 1, MPI_LONG, team.work);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

void show_leader(std::span<const double> values, const std::function<void(std::span<const double>)>& visit) {
  constexpr int tag = 1;
  const Offsets starts = offsets(std::ssize(values));
  if (!leads()) {
    // It waits for its turn, so that the leader holds one rank's values at a time.
    MPI_Ssend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0, tag, team.work);
    return;
  }
  visit(values);
  std::vector<double> theirs;
  for (int rank = 1; rank < count(); ++rank) {
    theirs.resize(starts[rank + 1] - starts[rank]);
    MPI_Recv(theirs.data(), static_cast<int>(theirs.size()), MPI_DOUBLE, rank, tag, team.work,
             MPI_STATUS_IGNORE);
    visit(theirs);
  }
}

void together(const std::function<void()>& work) {
  if (!are_several()) return work();
  std::vector<Problem> problems;
  std::optional<std::string> failure;
  try {
    work();
  } catch (const InputError& error) {
    problems = error.problems();
    failure = "";
  } catch (const std::runtime_error& error) {
    failure = error.what();
  }
  const int first = least(failure ? index() : count());
  if (first == count()) return;
  problems.resize(from(first, problems.size()));
  if (problems.empty()) throw RunError(from(first, failure.value_or("")));
  for (auto& [origin, message] : problems) {
    origin.line = from(first, origin.line);
    for (std::string* text : {&origin.file, &origin.key, &message}) *text = from(first, *text);
  }
  throw InputError(std::move(problems));
}

void each_alone(const std::function<void()>& work) {
  struct Leave {
    Team left = std::exchange(team, {});
    ~Leave() { team = left; }
  };
  together([&] {
    const Leave leave;
    work();
  });
}

void expect_common_failure(const std::string& message, int exit_status) {
  if (!are_several()) return;
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 10s;
  MPI_Request meeting = MPI_REQUEST_NULL;
  MPI_Ibarrier(team.failures, &meeting);
  for (int have_met = 0; std::chrono::steady_clock::now() < deadline; std::this_thread::sleep_for(1ms)) {
    MPI_Test(&meeting, &have_met, MPI_STATUS_IGNORE);
    if (have_met != 0) return;
  }
  std::fprintf(stderr, "error: on rank %d, %s\n", index(), message.c_str());
  MPI_Abort(MPI_COMM_WORLD, exit_status);
}

}  // namespace brezza::ranks
