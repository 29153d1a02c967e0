#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest.h>

#include <iostream>

namespace {

// Prints nothing that depends on the platform, so that runs can be compared: the name of each
// case, any failures, and a count of checks in the form that the other tests use.
struct Transcript : doctest::ConsoleReporter {
  using ConsoleReporter::ConsoleReporter;

  void test_run_start() override {}

  void test_case_start(const doctest::TestCaseData& test) override {
    ConsoleReporter::test_case_start(test);
    std::cout << test.m_name << std::endl;
  }

  void test_case_exception(const doctest::TestCaseException& error) override {
    ConsoleReporter::test_case_exception(error);
    ++errors;
  }

  void test_run_end(const doctest::TestRunStats& run) override {
    std::cout << run.numAsserts - run.numAssertsFailed << " passed, "
              << run.numAssertsFailed + errors << " failed\n";
  }

  int errors = 0;
};

}  // namespace

REGISTER_REPORTER("transcript", 0, Transcript);

int main(int count, char** arguments) {
  doctest::Context context;
  context.setOption("reporters", "transcript");
  context.applyCommandLine(count, arguments);
  return context.run();
}
