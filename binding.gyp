# CMakeLists.txt defines the build. This file lets node-gyp, prebuildify and Electron's tools run it.
{
  "targets": [
    {
      "target_name": "eigenworks",
      "type": "none",
      "actions": [
        {
          "action_name": "cmake",
          "inputs": ["CMakeLists.txt"],
          # Never written, so that CMake is always asked what is out of date.
          "outputs": ["<(INTERMEDIATE_DIR)/always"],
          "action": ["node", "scripts/build/gyp.mjs", "<(PRODUCT_DIR)"],
        }
      ],
    }
  ]
}
