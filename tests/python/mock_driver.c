/* The few calls of the CUDA driver that the package makes. A mock device address is a host address
 * with a high bit set, so that whatever else reads it crashes. */
#include <stdint.h>
#include <string.h>

enum { SUCCESS, INVALID_VALUE, INVALID_CONTEXT = 201, DEVICE_ORDINAL = 9 };

const uint64_t mock_device_bit = 1ULL << 62;
int mock_retained, mock_pushed, mock_waits, mock_copies;

int cuInit(unsigned flags) {
    return flags == 0 ? SUCCESS : INVALID_VALUE;
}

int cuPointerGetAttribute(int *ordinal, int attribute, uint64_t address) {
    *ordinal = 0;
    return attribute == DEVICE_ORDINAL && address ? SUCCESS : INVALID_VALUE;
}

int cuDeviceGet(int *device, int ordinal) {
    *device = ordinal;
    return SUCCESS;
}

int cuDevicePrimaryCtxRetain(void **context, int device) {
    *context = &mock_retained + device;
    mock_retained++;
    return SUCCESS;
}

int cuDevicePrimaryCtxRelease_v2(int device) {
    mock_retained -= device == 0;
    return SUCCESS;
}

int cuCtxPushCurrent_v2(void *context) {
    mock_pushed++;
    return context == &mock_retained ? SUCCESS : INVALID_CONTEXT;
}

int cuCtxPopCurrent_v2(void **context) {
    *context = &mock_retained;
    mock_pushed--;
    return SUCCESS;
}

int cuCtxSynchronize(void) {
    mock_waits++;
    return mock_pushed ? SUCCESS : INVALID_CONTEXT;
}

int cuMemcpyDtoH_v2(void *host, uint64_t device, size_t bytes) {
    if (!mock_pushed || !(device & mock_device_bit)) return INVALID_VALUE;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the driver's addresses are integers */
    memcpy(host, (const void *)(device & ~mock_device_bit), bytes);
    mock_copies++;
    return SUCCESS;
}
