#pragma once

#include <source_location>
#include <string>

/// The least that native tests need, so that they build with no library installed.
namespace eigenworks::testing {

struct Registration {
  Registration(const char* name, void (*body)());
};

#define TEST(name)                                                            \
  static void name();                                                         \
  static const ::eigenworks::testing::Registration name##_entry(#name, name); \
  static void name()

/// Names the case that following failures belong to.
void describe(const std::string& label);

void check(bool holds, std::source_location where = std::source_location::current());
/// NaN fails.
void check_at_most(double value, double bound, std::source_location where = std::source_location::current());

template <class Failure, class Body>
void check_throws(const Body& body, std::source_location where = std::source_location::current()) {
  bool thrown = false;
  try {
    body();
  } catch (const Failure&) {
    thrown = true;
  }
  check(thrown, where);
}

}  // namespace eigenworks::testing
