/* Settings, errors, and the node's emulated devices. */
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <vector>

#include "emulator.h"

namespace emulator {

void violation(const std::string &what) {
    std::fprintf(stderr, "emulator: %s\n", what.c_str());
    std::_Exit(70);
}

std::string setting(const char *name) {
    const char *value = std::getenv((std::string("BIHARM_EMULATOR_") + name).c_str());
    return value ? value : "";
}

long setting(const char *name, long otherwise) {
    return setting(name).empty() ? otherwise : std::stol(setting(name));
}

bool drops(const std::string &call) {
    static const std::string dropped = setting("DROP");
    return call == dropped;
}

std::mt19937 &random_source() {
    static std::mt19937 source(setting("SEED", 1));
    return source;
}

static int current = 0;
static cudaError_t state = cudaSuccess;

int current_device() {
    return current;
}

void break_device() {
    state = cudaErrorLaunchFailure;
}

cudaError_t device_state() {
    return state;
}

/* As in CUDA, the list ends at its first entry that is no device. */
static const std::vector<long> &visible_devices() {
    static const std::vector<long> visible = [] {
        std::vector<long> list;
        long count = setting("DEVICES", 8), device = 0;
        const char *chosen = std::getenv("CUDA_VISIBLE_DEVICES");
        std::istringstream entries(chosen ? chosen : "");
        while (!chosen && device < count) list.push_back(device++);
        while (entries >> device && device >= 0 && device < count) {
            list.push_back(device);
            entries.ignore();
        }
        return list;
    }();
    return visible;
}

static bool exists(int device) {
    return device >= 0 && device < (int)visible_devices().size();
}

} // namespace emulator

using namespace emulator;

const char *cudaGetErrorString(cudaError_t error) {
    switch (error) {
    case cudaSuccess:
        return "no error";
    case cudaErrorMemoryAllocation:
        return "out of memory";
    case cudaErrorNoDevice:
        return "no CUDA-capable device is detected";
    case cudaErrorLaunchFailure:
        return "unspecified launch failure";
    case cudaErrorNotReady:
        return "device not ready";
    case cudaErrorStreamCaptureUnsupported:
        return "operation not permitted when stream is capturing";
    case cudaErrorStreamCaptureInvalidated:
        return "operation failed due to a previous error during capture";
    case cudaErrorStreamCaptureUnjoined:
        return "capturing stream has unjoined work";
    case cudaErrorStreamCaptureIsolation:
        return "dependency created on uncaptured work in another stream";
    default:
        return "invalid argument";
    }
}

cudaError_t cudaGetLastError() {
    count_call(__func__);
    return state;
}

cudaError_t cudaDriverGetVersion(int *version) {
    count_call(__func__);
    *version = (int)setting("DRIVER", CUDART_VERSION);
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count) {
    count_call(__func__);
    /* A runtime works with any driver of its major version. */
    if (setting("DRIVER", CUDART_VERSION) / 1000 < CUDART_VERSION / 1000)
        return cudaErrorInsufficientDriver;
    *count = (int)visible_devices().size();
    return *count ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaSetDevice(int device) {
    count_call(__func__);
    if (!exists(device)) return cudaErrorInvalidDevice;
    current = device;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *properties, int device) {
    count_call(__func__);
    if (!exists(device)) return cudaErrorInvalidDevice;
    *properties = {"Emulated A100", {{0, 0, 0, (char)visible_devices()[device]}}};
    return cudaSuccess;
}

cudaError_t cudaDeviceGetPCIBusId(char *id, int length, int device) {
    count_call(__func__);
    if (!exists(device)) return cudaErrorInvalidDevice;
    std::snprintf(id, length, "0000:%02lX:00.0", visible_devices()[device]);
    return cudaSuccess;
}
