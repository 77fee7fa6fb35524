#include "harness.hpp"

#include <cstdio>
#include <sstream>
#include <stdexcept>
#include <utility>
#include <vector>

namespace eigenworks::testing {
namespace {

std::vector<std::pair<const char*, void (*)()>>& tests() {
  static std::vector<std::pair<const char*, void (*)()>> registered;
  return registered;
}

std::string current_case;

[[noreturn]] void fail(const std::string& message, std::source_location where) {
  throw std::logic_error(std::string(where.file_name()) + ":" + std::to_string(where.line()) + ": " + message);
}

}  // namespace

Registration::Registration(const char* name, void (*body)()) { tests().emplace_back(name, body); }

void describe(const std::string& label) { current_case = label; }

void check(bool holds, std::source_location where) {
  if (!holds) fail("the check failed", where);
}

void check_at_most(double value, double bound, std::source_location where) {
  if (value <= bound) return;
  std::ostringstream text;
  text << value << " exceeds " << bound;
  fail(text.str(), where);
}

}  // namespace eigenworks::testing

int main() {
  using namespace eigenworks::testing;
  std::size_t failed = 0;
  for (const auto& [name, body] : tests()) {
    describe("");
    try {
      body();
    } catch (const std::exception& error) {
      std::printf("FAILED %s [%s]\n  %s\n", name, current_case.c_str(), error.what());
      ++failed;
    }
  }
  std::printf("%zu passed, %zu failed\n", tests().size() - failed, failed);
  return failed == 0 ? 0 : 1;
}
