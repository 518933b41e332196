name: centrum
display_name: centrum
categories: [Annotation, Measurement]
contributions:
  commands:
    - id: centrum.dock
      title: Read sections
      python_name: centrum_napari.dock:Dock
    - id: centrum.get_reader
      title: Open a centrum study
      python_name: centrum_napari.reader:get_reader
    - id: centrum.sample
      title: Make a small simulated study
      python_name: centrum_napari.sample_data:simulated_study
  widgets:
    - command: centrum.dock
      display_name: Read sections
  readers:
    - command: centrum.get_reader
      filename_patterns: ["*.toml"]
      accepts_directories: true
  sample_data:
    - command: centrum.sample
      key: simulated_study
      display_name: Simulated hammerhead sections
