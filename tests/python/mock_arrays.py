"""Arrays that claim to be on a GPU, by either protocol, and the driver that reads them."""

import ctypes
import os

# Once it is loaded, the name libcuda.so.1 means this library.
DRIVER = ctypes.CDLL(os.environ["BIHARM_MOCK_DRIVER"])
DEVICE_BIT = ctypes.c_uint64.in_dll(DRIVER, "mock_device_bit").value


def driver_count(name):
    return ctypes.c_int.in_dll(DRIVER, f"mock_{name}").value


class ByInterface:
    def __init__(self, array, address=None):
        self.array = array
        address = array.ctypes.data | DEVICE_BIT if address is None else address
        self.__cuda_array_interface__ = {**array.__array_interface__, "data": (address, False)}


class ByDLPack:
    """NumPy writes the tensor, and this changes only its address."""

    def __init__(self, array, address=None, device=2):
        self.array, self.device = array, device
        self.address = array.ctypes.data | DEVICE_BIT if address is None else address

    def __dlpack_device__(self):
        return self.device, 0

    def __dlpack__(self, **_):
        capsule = self.array.__dlpack__()
        if self.device != 1:
            pointer_of = ctypes.pythonapi.PyCapsule_GetPointer
            pointer_of.restype = ctypes.c_void_p
            tensor = pointer_of(ctypes.py_object(capsule), b"dltensor")
            ctypes.c_uint64.from_address(tensor).value = self.address
        return capsule
