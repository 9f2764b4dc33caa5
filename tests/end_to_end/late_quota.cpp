// Preloaded into a program, this acts as a network file system that is over its quota: the call
// that FAILING_CALL names, close or fsync, fails for a temporary file that has been written to.

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

bool is_over_quota(const char* call, int descriptor) {
  const char* failing = std::getenv("FAILING_CALL");
  char link[64];
  char name[4096] = {};
  struct stat status {};
  return failing != nullptr && std::strcmp(failing, call) == 0 &&
         std::snprintf(link, sizeof(link), "/proc/self/fd/%d", descriptor) > 0 &&
         readlink(link, name, sizeof(name) - 1) > 0 && fstat(descriptor, &status) == 0 &&
         status.st_size > 0 &&
         (std::strstr(name, ".partial") != nullptr || std::strstr(name, ".spare") != nullptr);
}

template <typename Argument>
int call_or_fail(const char* function, Argument argument, bool fails) {
  const int result = reinterpret_cast<int (*)(Argument)>(dlsym(RTLD_NEXT, function))(argument);
  if (fails) errno = EDQUOT;
  return fails ? -1 : result;
}

}  // namespace

extern "C" int close(int file) { return call_or_fail("close", file, is_over_quota("close", file)); }
extern "C" int fsync(int file) { return call_or_fail("fsync", file, is_over_quota("fsync", file)); }
extern "C" int fclose(FILE* file) {
  return call_or_fail("fclose", file, is_over_quota("close", fileno(file)));
}
