#include "gui/shell/application.hpp"

int main(int argc, char** argv) {
  return brezza::run_application(argc, argv);
}
